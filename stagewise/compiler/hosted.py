"""What the descriptions of the built-in compiler and of its branch for Bril have in common."""

import io
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from stagewise import Compiler, Language, Meter, Node
from stagewise.framework.stages.language import Interpreter
from stagewise.languages.console import Console, split_arguments
from stagewise.languages.targets import Artifact
from stagewise.tools.driver.parts import offering

if TYPE_CHECKING:
    from stagewise.tools.driver.profiler import Profiler


class Hosted(Compiler):
    """A compiler whose programs run on a `Console`, and whose pipelines end in an `Artifact`."""

    def target_for(self, last: Language, asked: str | None) -> str | None:
        return last.entry.target if issubclass(last.entry, Artifact) else None

    def launch(self, run: Interpreter, tree: Node, name: str, meter: Meter, args: str) -> int:
        """Run a program on the real standard input and output, and give its exit code."""
        stdin, stdout = (cast(io.BufferedIOBase, each.buffer) for each in (sys.stdin, sys.stdout))
        console = Console(stdin, stdout, split_arguments(args) if args else ())
        outcome = offering(run, tree, console, meter=meter)
        if outcome.trap is not None:
            line = f":{outcome.line}" if outcome.line else ""
            print(f"{name}{line}: trap: {outcome.trap}", file=sys.stderr)
        return int(outcome.exit_code)

    def profiler(self) -> "Profiler":
        from stagewise.compiler.profiling.profiler import PROFILER  # a plain run never loads it

        return PROFILER

    def libraries(self) -> Sequence[str]:
        return ["wasmtime"]
