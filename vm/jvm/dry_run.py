"""A JVM counts no steps, so a run with a limit on them is first tried in the interpreter."""

import io

from stagewise import Meter
from stagewise.languages.console import Console
from stagewise.languages.outcome import InvalidCode
from stagewise.languages.targets.jvm.instructions import Class
from stagewise.languages.targets.jvm.interpreter import interpret


class _Recording(Console):
    """A console that records the input that it reads from `source`, and drops its output."""

    def __init__(self, source: Console) -> None:
        self.tape = _Tape(source)
        super().__init__(self.tape)

    def write(self, data: bytes) -> None:
        pass


class _Tape(io.BufferedIOBase):
    def __init__(self, source: Console) -> None:
        self.source, self.taken = source, bytearray()

    def read1(self, size: int = -1, /) -> bytes:
        data = self.source.read(size)
        self.taken += data
        return data


def dry_run(program: Class, console: Console, meter: Meter) -> Console:
    """Interpret the class, which fills in the meter or raises `LimitError`.

    The console that it gives replays the input that the interpreter consumed, for the real run.
    """
    recording = _Recording(console)
    try:
        interpret(program, recording, meter)
    except (LookupError, TypeError) as error:  # a name or an operand is missing, or of a wrong type
        raise InvalidCode(f"the class is malformed: running it raises {error!r}") from None
    return Console(io.BytesIO(recording.tape.taken))
