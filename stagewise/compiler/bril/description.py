"""The compiler's description for Bril, which needs its own since it does not start at Surface.

Bril's modules are imported inside the methods, so that compiling another language stays quick.
"""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from stagewise import Language, Node, Pipeline, SourceError
from stagewise.compiler.choices import LEVELS, configuration
from stagewise.compiler.hosted import Hosted
from stagewise.compiler.pipelines import pipeline
from stagewise.compiler.sources import read, show
from stagewise.compiler.targets import BRIL_TARGETS, Deferred
from stagewise.languages.console import split_arguments
from stagewise.languages.outcome import Trapped
from stagewise.passes.config import BRIL, Config
from stagewise.tools import Frontend

if TYPE_CHECKING:
    from stagewise.tools.checking.law import Law
    from stagewise.tools.driver.generators import Generator

PARTS = ("float", "memory", "char", "bitcast", "extremes", "unreachable")


class ForBril(Hosted):
    is_branch = takes_args = True
    filter_suffix = ".json"
    avoidable = PARTS

    def configure(self, **choices: Any) -> Config:
        return configuration(**choices, language=BRIL)

    def first_stage(self) -> Language:
        from stagewise.languages.bril import Bril

        return Bril

    def read(self, text: str, language: str | None = None) -> Any:
        return read(text, BRIL)

    def usual_args(self, tree: Node) -> str:
        """The arguments in the comment `# ARGS:`, of a program or of its compiled Bril code."""
        import shlex

        return shlex.join(getattr(getattr(tree, "program", tree), "args", ()))

    def check_args(self, tree: Node, args: str) -> None:
        from stagewise.languages.bril import running, syntax

        if isinstance(tree, syntax.Program):
            try:
                running.arguments(main := syntax.main_of(tree), split_arguments(args))
            except Trapped as trapped:
                advice = "give them with --args, or in a comment # ARGS:"
                raise SourceError(f"{trapped.kind}; {advice}", main) from None

    def for_filter(self, tree: Any) -> str:
        from stagewise.languages.sources.bril.printer import to_json

        return to_json(tree)

    def from_filter(self, text: str, given: Any) -> Node:
        from stagewise.languages.sources.bril.json_reader import read_json
        from stagewise.languages.sources.bril.origins import with_origins

        return with_origins(read_json(text), given)

    def law(self, tree: Node, passes: Pipeline, stdin: str) -> "Law":
        from stagewise.compiler.bril.law import law_for

        return law_for(split_arguments(stdin or self.usual_args(tree)))

    def generators(self, plain: "Generator", config: Any) -> Sequence["Generator"]:
        from stagewise.compiler.bril.generator import WithArguments

        return [WithArguments(plain)]

    def reference(self, target: str | None) -> Pipeline:
        return pipeline(target, level=0, language=BRIL) if target else Pipeline()


def _pipeline(target: str = "wasm", level: int = 2) -> Pipeline:
    return pipeline(target, level, language=BRIL)


for_bril = ForBril(
    "stagewise",
    _pipeline,
    languages={
        BRIL: Frontend(
            partial(read, language=BRIL),
            suffixes=[".bril"],
            show=partial(show, language=BRIL),
            generate=Deferred("compiler.bril.programs", "generate"),
        )
    },
    targets=BRIL_TARGETS,
    levels=LEVELS,
    read_input=lambda text: [split_arguments(text)],
)
