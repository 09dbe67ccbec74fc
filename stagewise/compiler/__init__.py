"""The compiler: WHILE, Toy, CSC488 and C, to five machines."""

from typing import TYPE_CHECKING

from stagewise import LimitError, SourceError
from stagewise.compiler.description import built_in
from stagewise.compiler.pipelines import compile, pipeline
from stagewise.compiler.profiling.counting import with_instruction_counter
from stagewise.compiler.running import execute, interpret
from stagewise.compiler.sources import read, show
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import Outcome, TargetError, Trapped
from stagewise.languages.references import check_references
from stagewise.passes.config import Config

__all__ = [
    "Config", "Console", "LimitError", "Outcome", "SourceError", "TargetError", "Trapped",
    "Verdict", "built_in", "check", "check_references", "compile", "execute", "interpret",
    "pipeline", "read", "runner", "show", "shrink", "with_instruction_counter",
]  # fmt: skip

if TYPE_CHECKING:
    from stagewise.compiler.checking import check, shrink
    from stagewise.tools.checking.verdict import Verdict
else:

    def __getattr__(name: str) -> object:
        """The checker is loaded at its first use, which a plain compile never makes."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import stagewise.compiler.checking as checking

        return getattr(checking, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
