"""Generated programs, each decided by a few numbers."""

import itertools
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from stagewise.framework import Node, Pipeline, SourceError
from stagewise.tools.checking.grammar import random_tree
from stagewise.tools.checking.patience import PATIENCE
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.parts import offering
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tools.interpreting import STEPS

SIZES = (2, 4, 8, 12, 16, 24)
TREE_STEPS = 10_000  # a tree from a stage's grammar that takes more is likely never to end
TRIES = 200  # for a tree that keeps the invariants


class Case(NamedTuple):
    """What decides a program, and the pipeline for it."""

    recipe: Recipe
    language: str
    seed: int
    size: int
    patience: float = PATIENCE

    def program(self, passes: Pipeline) -> Node:
        """From the language's generator, or else from the grammar of the first stage."""
        compiler, random, stage = self.recipe.compiler, Random(self.seed), passes[0].source
        if generate := compiler.frontend(self.language).generate:
            made = offering(generate, random, size=self.size, config=self.recipe.config)
            try:
                tree: Node = compiler.read(made, self.language) if isinstance(made, str) else made
            except SourceError as error:
                raise Refusal(
                    f"the reader refuses a generated program, at {error}\n{made}"
                ) from None
            return tree
        for _ in range(TRIES):
            if (found := random_tree(stage, random, self.size)) is not None:
                return found
        raise Refusal(
            f"none of {TRIES} random trees kept the invariants of {stage.name}; "
            "give the Compiler a function `generate`"
        )

    def checker(self, passes: Pipeline) -> Checker:
        compiler = self.recipe.compiler
        stdin = (
            compiler.generate_input(Random(f"input {self.seed}")) if compiler.generate_input else ""
        )
        steps = STEPS if compiler.frontend(self.language).generate else TREE_STEPS
        return Checker(compiler, passes, stdin, steps, self.patience)


def cases(
    recipe: Recipe, seed: int, languages: Sequence[str], patience: float = PATIENCE
) -> Iterator[Case]:
    random = Random(seed)
    for language in itertools.cycle(languages):
        yield Case(recipe, language, random.getrandbits(64), random.choice(SIZES), patience)
