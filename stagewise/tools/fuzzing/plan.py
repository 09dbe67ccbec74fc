"""The settings that determine a search: the same plan gives the same programs."""

from collections.abc import Sequence
from typing import NamedTuple

from stagewise.framework import Pipeline
from stagewise.tools.driver.pipelines import occurrences
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.interpreting import PATIENCE


class Seed(NamedTuple):
    """A program of the corpus."""

    language: str
    text: str  # the tree, as its stage writes it
    stdin: str


class Plan(NamedTuple):
    recipe: Recipe
    aimed: Sequence[str]  # the passes under test; with none, all are
    seed: int = 0
    languages: Sequence[str] = ()  # the languages to generate; if empty, all
    corpus: Sequence[Seed] = ()
    patience: float = PATIENCE
    avoid: Sequence[str] = ()  # the parts of the language not to generate


def under_test(recipe: Recipe, passes: Pipeline, names: Sequence[str] = ()) -> list[str]:
    """The passes so named, or else those that were added to the compiler's own."""
    if names:
        return [each.name for name in names for each in occurrences(name, passes)]
    own = [each.function for each in recipe.compiler.pipeline(**recipe.given)]
    return [each.name for each in passes if each.function not in own]
