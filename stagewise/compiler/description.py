"""The built-in compiler, described as any other would be."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any

from stagewise import Compiler, FrozenMap, Language, Node, Pipeline
from stagewise.compiler.bril.description import for_bril
from stagewise.compiler.choices import LEVELS, SCHEMES, configuration
from stagewise.compiler.hosted import Hosted
from stagewise.compiler.pipelines import pipeline
from stagewise.compiler.sources import LANGUAGES, read, show
from stagewise.compiler.targets import TARGETS
from stagewise.languages.references import check_references
from stagewise.languages.surface import Surface
from stagewise.languages.syntax import Program
from stagewise.passes.config import BRIL, Config
from stagewise.tools import Frontend
from stagewise.tools.driver.description import Description

if TYPE_CHECKING:
    from stagewise.tools.checking.law import Law
    from stagewise.tools.driver.generators import Generator

# Enough input for most programs that read. With less, they trap, which is an outcome too.
INPUT = "3 -7 0 1 12 +5 100 -1 2 9 41 -100 8 6 4 1 0 77 -2 5"


class BuiltIn(Hosted):
    branches = FrozenMap({BRIL: for_bril})
    further_levels = (3,)
    defines = FrozenMap()
    _language: str | None = None

    def pipeline(self, **choices: Any) -> Pipeline:
        config = self.configure(**choices)
        if config.language == BRIL:
            return pipeline(config.target, config.level, language=BRIL)
        return pipeline(*config)

    def configure(self, **choices: Any) -> Config:
        choices.setdefault("language", self._language)
        return configuration(**choices)

    def first_stage(self) -> Language:
        return Surface

    def read(self, text: str, language: str | None = None) -> Program:
        """The tree is not validated, since our readers are trusted to give one of their stage."""
        return read(text, language or "while", defines=self.defines)

    def for_language(self, language: str | None) -> Description:
        """WHILE, Toy, CSC488 and C share a description, and differ only in `config.language`."""
        if language not in self.languages:
            return super().for_language(language)
        made = copy.copy(self)
        made._language = language
        return made

    def validate(self, tree: Node) -> None:
        if isinstance(tree, Program):
            check_references(tree)

    def dumped_language(self, language: str | None) -> None:
        """A dump names no language, since WHILE, Toy, CSC488 and C have the same stages."""

    def law(self, tree: Node, passes: Pipeline, stdin: str) -> "Law":
        from stagewise.compiler.law import law_for  # a plain compile never loads the checker

        return law_for(tree, passes, stdin)

    def generators(self, plain: "Generator", config: Any) -> Sequence["Generator"]:
        from stagewise.compiler.sketches import THEMES, Sketches

        plain.fixed = Sketches.fixed
        themes = THEMES if plain.language == "c" else ()
        return [plain, *(Sketches(each, config.arithmetic == "trap16") for each in themes)]

    def programs_around(self, node: Node, variables: Mapping[str, int]) -> Iterable[Node]:
        from stagewise.compiler.witnesses import programs_around

        return programs_around(node, variables)

    def reference(self, target: str | None) -> Pipeline:
        """Level 0 gives a study its expected output, as some programs are too slow to interpret."""
        return pipeline(target, level=0) if target else Pipeline()


def _generate(language: str, random: Random, size: int, config: Config) -> str:
    from stagewise.compiler.writers import written

    return written(language, random, size, small=config.arithmetic == "trap16")


def _frontend(language: str) -> Frontend:
    return Frontend(
        partial(read, language=language),
        suffixes=[LANGUAGES[language]],
        show=partial(show, language=language),
        generate=partial(_generate, language),
    )


built_in: Compiler = BuiltIn(
    "stagewise",
    pipeline,
    # A program on standard input is tried in each language in this order. Toy comes last, since it
    # would read the `{ ... }` of a whole CSC488 program as a comment.
    languages={name: _frontend(name) for name in ("while", "csc488", "c", "toy")},
    targets=TARGETS,
    levels=LEVELS,
    choices={"scheme": SCHEMES},
    read_input=lambda text: [text],
    generate_input=lambda random: INPUT,
)
