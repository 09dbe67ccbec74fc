"""Running a program, before or after it is compiled."""

from stagewise import Meter
from stagewise.compiler.targets import machine_of
from stagewise.languages import interpreter
from stagewise.languages.outcome import Outcome
from stagewise.languages.syntax import Program
from stagewise.languages.targets import Artifact


def interpret(
    program: Program, stdin: str = "", *, steps: int | None = None, seconds: float | None = None
) -> Outcome:
    """Run a program by its definition. Past a limit on steps or time it raises `LimitError`."""
    if not isinstance(program, Program):
        raise TypeError(f"interpret() takes what read() gives, not {type(program).__name__}")
    return interpreter.interpret(program, stdin, Meter(steps, seconds))


def execute(
    artifact: Artifact, stdin: str = "", *, steps: int | None = None, seconds: float | None = None
) -> Outcome:
    """Run a compiled program. Past a limit on steps or time it raises `LimitError`."""
    if not isinstance(artifact, Artifact):
        raise TypeError(f"execute() takes what compile() gives, not {type(artifact).__name__}")
    outcome: Outcome = machine_of(artifact.target)(artifact, stdin, Meter(steps, seconds))
    return outcome
