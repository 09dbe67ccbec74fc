"""The law, for this compiler: what excuses a difference, and how a program shrinks."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from stagewise import LimitError, Meter, Node, Pipeline
from stagewise.compiler.moves import moves
from stagewise.framework.stages.language import Interpreter
from stagewise.languages import syntax as s
from stagewise.languages.console import Input, console_for
from stagewise.languages.outcome import (
    ADDRESS,
    DIVISION,
    NO_ARM,
    NOT_A_NUMBER,
    OVERFLOW,
    SUBSCRIPT,
    TOO_DEEP,
    Outcome,
    Unchecked,
    same_meaning,
)
from stagewise.tools.checking.law import Law
from stagewise.tools.interpreting import takes

MOST_OUTPUT = 1 << 24  # the most bytes that a program may print in a study

# In words: the stack that every stage is sure to have, the same on the 16-bit machine, and a
# generous guess at the size of a frame without its arrays.
SURE_STACK, SURE_STACK_16, FRAME = 640_000, 4_000, 64
UNGUARDED = ("wasm", "sf4", "csc488")  # these machines check no subscript of their own accord
# The productions that can raise each kind of trap.
CAUSES: dict[str, tuple[type, ...]] = {
    SUBSCRIPT: (s.Index, s.Checked),
    ADDRESS: (s.Deref, s.Word),
    NO_ARM: (s.Case, s.CaseValue, s.Select),
    NOT_A_NUMBER: (s.ReadNumber,),
}


def has_short_words(passes: Pipeline) -> bool:
    return _machine(passes) == "csc488"


def _machine(passes: Pipeline) -> str | None:
    return getattr(passes[-1].target.entry, "target", None) if len(passes) else None


def law_for(program: Node, passes: Pipeline, stdin: str) -> Law:
    locals_ = [each.variable for each in program.walk(s.Declare)]
    frame = FRAME + sum(s.cells(variable) for variable in locals_ if variable.bounds)
    sure_depth = (SURE_STACK_16 if has_short_words(passes) else SURE_STACK) // frame
    # The interpreter of a user's own stage may take no input.
    interpreter = next((p.source.interpreter for p in passes if p.source.interpreter), None)
    inputs = (stdin,) if stdin or not interpreter or takes(interpreter, [stdin]) else ()
    unfed = program.contains(s.ReadByte) and not stdin
    unguarded = _machine(passes) in UNGUARDED
    return _SurfaceLaw(
        inputs,
        same_meaning,
        sure_depth=sure_depth,
        unfed=unfed,
        unguarded=unguarded,
        program=program,
    )


class TrustingLaw(Law):
    """A law that trusts the built-in interpreters, and assumes nothing about the program."""

    def trusts(self, production: type) -> bool:
        return production.__module__.startswith("stagewise.")


class OutcomeLaw(TrustingLaw):
    """A law for interpreters whose results are `Outcome`s."""

    def traps(self, result: Any) -> bool:
        return result.trap is not None if isinstance(result, Outcome) else super().traps(result)

    def describe(self, result: Any) -> str:
        if not isinstance(result, Outcome):
            return super().describe(result)
        size = len(result.stdout)
        output = f"{size:,} character{'s' * (size != 1)} of output" if size else "no output"
        if result.trap:
            return f"{output}, then the trap '{result.trap}'{place_of(result)}"
        return f"{output}, and exit code {result.exit_code}"

    def bounded(self, interpreter: Interpreter) -> Interpreter:
        return partial(_with_limited_output, interpreter)


@dataclass(frozen=True)
class _SurfaceLaw(OutcomeLaw):
    program: Node | None = None
    sure_depth: int = 0  # a depth of calls that every stage is sure to allow
    unfed: bool = False  # the program reads bytes, and has none to read
    unguarded: bool = False  # the target checks no subscripts itself

    def agree(self, expected: Any, actual: Any) -> bool:
        """On an unguarded target, a checked trap must not become an `Unchecked` one.

        The interpreter still traps after a pass drops a needed check, but the machine would not.
        """
        before, after = (
            isinstance(getattr(x, "trap", None), Unchecked) for x in (expected, actual)
        )
        return super().agree(expected, actual) and not (self.unguarded and after and not before)

    def excuse(self, expected: Any, actual: Any) -> str | None:
        if isinstance(expected, Outcome) and isinstance(actual, Outcome):
            if actual.trap == OVERFLOW:
                return "a value does not fit in the machine's 16 bits"
            deep = expected.trap == TOO_DEEP or expected.counts.get("depth", 0) > self.sure_depth
            if actual.trap == TOO_DEEP and deep:
                return "calls nest too deep, and stages may differ in how deep that is"
        return super().excuse(expected, actual)

    def leeway(self, expected: Any, actual: Any) -> str | None:
        is_other = (
            isinstance(expected, Outcome) and expected == actual and expected.trap != actual.trap
        )
        if (
            is_other
            and self.program
            and any(map(partial(_may_cause, actual.trap), self.program.walk()))
        ):
            return "the output is the same, but another of the program's traps comes first"
        return None

    def flaw(self, result: Any) -> str | None:
        starved = isinstance(result, Outcome) and result.trap == NOT_A_NUMBER
        if starved and not (result.stdout and "".join(self.inputs).strip()):
            return (
                f"the program traps for want of input{place_of(result)}, so the rest of it was not "
                "run; give it numbers to read"
            )
        return super().flaw(result)

    def describe(self, result: Any) -> str:
        is_unfed = self.unfed and isinstance(result, Outcome)
        return "with no input for it to read, " * is_unfed + super().describe(result)

    def moves(self, tree: Node) -> Iterable[Node]:
        return moves(tree)


def _may_cause(trap: str, node: Node) -> bool:
    if isinstance(node, s.Binary | s.Update):
        return trap == DIVISION and node.op in ("/", "%")
    return isinstance(node, CAUSES.get(trap, ()))


def place_of(trapped: Outcome) -> str:
    return f" at line {trapped.line}" if trapped.line else ""


class _Output(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() > MOST_OUTPUT:
            raise LimitError(f"the program printed more than {MOST_OUTPUT >> 20} MB")
        return super().write(data)


def _with_limited_output(run: Any, code: Node, given: Input, meter: Meter | None = None) -> Outcome:
    output = _Output()
    outcome: Outcome = run(code, console_for(given, output), meter)
    return replace(outcome, stdout=output.getvalue().decode("utf-8", "surrogateescape"))
