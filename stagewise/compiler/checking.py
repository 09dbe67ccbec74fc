"""The law, for this compiler: what excuses a difference, and what keeps a shrunk program valid."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from stagewise import Language, Node, Pass, Pipeline, SchemaError, SourceError
from stagewise.compiler.choices import LANGUAGES, TARGETS
from stagewise.compiler.moves import moves
from stagewise.compiler.pipelines import pipeline
from stagewise.compiler.sources import read, show
from stagewise.languages import syntax as s
from stagewise.languages.outcome import (
    NOT_A_NUMBER,
    OVERFLOW,
    TOO_DEEP,
    InvalidCode,
    Outcome,
    TargetError,
    same_meaning,
)
from stagewise.languages.references import check_references
from stagewise.languages.surface import Surface
from stagewise.tools.checking.inquiry import inquire
from stagewise.tools.checking.law import STEPS, Law, as_pipeline
from stagewise.tools.checking.shrinking import shrink_fault
from stagewise.tools.checking.trial import takes
from stagewise.tools.checking.verdict import Verdict

# The words of stack that every stage has, and a generous guess at a frame's size less its arrays.
SURE_STACK, SURE_STACK_16, FRAME = 640_000, 4_000, 64


def check(
    program: Node,
    passes: Pipeline | Pass,
    stdin: str = "",
    *,
    steps: int = STEPS,
    patience: float | None = None,
) -> Verdict:
    """Run the program after every pass, and blame the first that breaks it.

    A program that takes more than `steps` steps to begin with is undecided. A pass that takes more
    than `patience` seconds is blamed.
    """
    passes = as_pipeline(passes)
    return inquire(law_for(program, passes, stdin, steps, patience), program, passes)


def shrink(
    program: Node,
    passes: Pipeline | Pass,
    stdin: str = "",
    *,
    language: str | None = None,
    steps: int = STEPS,
    patience: float | None = None,
) -> tuple[Any, Verdict]:
    """The smallest valid program found for which `check` blames the same pass, and its verdict.

    It stays within `language`, which by default is the first that can express the program.
    """
    passes = as_pipeline(passes)
    law = law_for(program, passes, stdin, steps, patience)
    if (verdict := inquire(law, program, passes)).status != "wrong":
        return program, verdict
    if Surface <= passes[0].source:
        language = language or language_for(program)
    tidy = partial(_read_back, language=language)
    return shrink_fault(law, program, passes, verdict, tidy, moves)


def as_text(
    program: Node, language: str | None = None, stage: Language = Surface
) -> tuple[str | None, str]:
    """A language that can express the program, and its source; or else `None` and its tree."""
    if Surface <= stage:
        language = language or language_for(program)
    if language and isinstance(program, s.Program):
        return language, show(program, language)
    return None, stage.unparse(program)


def from_surface(passes: Pipeline) -> Pipeline:
    """`passes`, after as few of the built-in ones as it takes to reach their source."""
    if Surface <= passes[0].source:
        return passes
    for target in TARGETS:
        built_in = pipeline(target, level=1)
        for each in built_in:
            if each.target <= passes[0].source:
                return built_in.until(each.name) >> passes
    raise SchemaError(f"no built-in pass gives a stage within {passes[0].source.name}")


def has_short_words(passes: Pipeline) -> bool:
    return len(passes) > 0 and getattr(passes[-1].target.entry, "target", None) == "csc488"


def law_for(program: Node, passes: Pipeline, stdin: str, steps: int, patience: float | None) -> Law:
    locals_ = [each.variable for each in program.walk(s.Declare)]
    frame = FRAME + sum(s.cells(variable) for variable in locals_ if variable.bounds)
    sure_depth = (SURE_STACK_16 if has_short_words(passes) else SURE_STACK) // frame
    # The interpreter of a user's own stage may take no input.
    interpreter = next((p.source.interpreter for p in passes if p.source.interpreter), None)
    inputs = (stdin,) if stdin or not interpreter or takes(interpreter, [stdin]) else ()
    return _OutcomeLaw(
        inputs,
        same_meaning,
        steps,
        patience,
        sure_depth,
        program.contains(s.ReadByte) and not stdin,
    )


@dataclass(frozen=True)
class _OutcomeLaw(Law):
    sure_depth: int = 0  # calls can nest so deep at every stage
    unfed: bool = False  # the program reads bytes, and has none to read

    def excuse(self, expected: Any, actual: Any) -> str | None:
        if isinstance(actual, TargetError) and not isinstance(actual, InvalidCode):
            return f"the target refuses the program, or cannot start: {actual}"
        if isinstance(expected, Outcome) and isinstance(actual, Outcome):
            if actual.trap == OVERFLOW:
                return "a value does not fit in the machine's 16 bits"
            deep = expected.trap == TOO_DEEP or expected.counts.get("depth", 0) > self.sure_depth
            if actual.trap == TOO_DEEP and deep:
                return "calls nest too deep, and stages may differ in how deep that is"
        return None

    def flaw(self, result: Any) -> str | None:
        starved = isinstance(result, Outcome) and result.trap == NOT_A_NUMBER
        if starved and not (result.stdout and "".join(self.inputs).strip()):
            return (
                f"the program traps for want of input{_place(result)}, so the rest of it was not "
                "run; give it numbers to read"
            )
        return super().flaw(result)

    def describe(self, result: Any) -> str:
        if not isinstance(result, Outcome):
            return super().describe(result)
        size = len(result.stdout)
        output = f"{size:,} character{'s' * (size != 1)} of output" if size else "no output"
        output = f"with no input for it to read, {output}" if self.unfed else output
        if result.trap:
            return f"{output}, then the trap '{result.trap}'{_place(result)}"
        return f"{output}, and exit code {result.exit_code}"


def _place(trapped: Outcome) -> str:
    return f" at line {trapped.line}" if trapped.line else ""


def language_for(program: Node) -> str | None:
    """The first source language whose text for the program reads back as the program."""
    return next((each for each in LANGUAGES if _read_back(program, each) == program), None)


def _read_back(program: Node, language: str | None) -> Node | None:
    """The reader is the judge of what is valid."""
    if not isinstance(program, s.Program):
        return None if language else program
    try:
        if language is None:
            check_references(program)
            return program
        return read(show(program, language), language)
    except (SourceError, ValueError):
        return None
