"""A running program's input and output, and the one way to run a tree."""

import functools
import io
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from stagewise import Meter, deep
from stagewise.languages.operators import wrap
from stagewise.languages.outcome import NOT_A_NUMBER, TRAP_EXIT_CODE, Outcome, Trapped

BUFFER = 1 << 16
END = -1
WHITE_SPACE = b" \t\n\v\f\r"


class Console:
    """A run's input and output. The output goes to `stdout` if there is one, or else is kept."""

    def __init__(
        self,
        stdin: io.BufferedIOBase,
        stdout: io.BufferedIOBase | None = None,
        args: Sequence[str] = (),
    ) -> None:
        self._stdin, self._stdout, self.args = stdin, stdout, args
        self._input, self._position = b"", 0
        self._ended = False  # remembered, since a terminal that is read after Ctrl-D waits again
        self._output = bytearray()
        self._capacity = 1 if stdout is not None and stdout.isatty() else BUFFER

    def write(self, data: bytes) -> None:
        self._output += data
        if self._stdout is not None and len(self._output) >= self._capacity:
            self.flush()

    def flush(self) -> None:
        if self._stdout is not None and self._output:
            data, self._output = self._output, bytearray()
            self._stdout.write(data)
            self._stdout.flush()

    def kept(self) -> str:
        return self._output.decode("utf-8", "surrogateescape")

    def read(self, most: int) -> bytes:
        """Up to `most` bytes, as soon as there are any. An empty result means the input ended."""
        self.peek()
        data = self._input[self._position : self._position + most]
        self._position += len(data)
        return data

    def read_byte(self) -> int:
        byte = self.peek()
        self._position += byte != END
        return byte

    def read_number(self, line: int | None = None, fit: Callable[[int], int] = wrap) -> int:
        """Skip white space, then read a decimal number with an optional sign.

        `fit` is applied to the value after each digit, so that it can wrap it or trap on overflow.
        """
        self.skip_space()
        if (value := self.scan_number(fit)) is None:
            raise Trapped(NOT_A_NUMBER, line)
        return value

    def skip_space(self) -> None:
        while self.peek() != END and self.peek() in WHITE_SPACE:
            self._position += 1

    def scan_number(self, fit: Callable[[int], int] = wrap) -> int | None:
        sign = -1 if self.peek() == ord("-") else 1
        self._position += self.peek() in (ord("-"), ord("+"))
        value = None
        while ord("0") <= self.peek() <= ord("9"):
            value = fit((value or 0) * 10 + sign * (self.read_byte() - ord("0")))
        return value

    def peek(self) -> int:
        if self._position == len(self._input) and not self._ended:
            self.flush()  # so that the user sees a prompt before the program waits
            self._input, self._position = self._stdin.read1(BUFFER), 0
            self._ended = not self._input
        return self._input[self._position] if self._input else END


Input = str | tuple[str, ...]  # the text of standard input, or else the arguments of `main`


def console_for(given: Input, stdout: io.BufferedIOBase | None = None) -> Console:
    if isinstance(given, tuple):
        return Console(io.BytesIO(), stdout, given)
    if not isinstance(given, str):
        raise TypeError(f"stdin is a str, not {type(given).__name__}")
    return Console(io.BytesIO(given.encode("utf-8", "surrogateescape")), stdout)


def split_arguments(line: str) -> tuple[str, ...]:
    """Split a line as a shell would. If a quote is left open, split only at spaces."""
    import shlex

    try:
        return tuple(shlex.split(line))
    except ValueError:
        return tuple(line.split())


class Runner(Protocol):
    """The interpreter of a stage, or a machine."""

    def __call__(
        self, tree: Any, stdin: Input | Console = "", meter: Meter | None = None
    ) -> Outcome: ...


def runner(run: Callable[[Any, Console, Meter], int]) -> Runner:
    """Make a `Runner` from a function that returns the exit code or raises `Trapped`."""

    def outcome(tree: Any, stdin: Input | Console = "", meter: Meter | None = None) -> Outcome:
        stdin = stdin if isinstance(stdin, Console) else console_for(stdin)
        meter = meter or Meter()
        try:
            with deep():
                exit_code, trap, line = run(tree, stdin, meter) & 255, None, None
        except Trapped as trapped:
            exit_code, trap, line = TRAP_EXIT_CODE, trapped.kind, trapped.line or None
        finally:
            stdin.flush()
        return Outcome(stdin.kept(), exit_code, trap, line=line, counts=dict(meter.counts))

    functools.update_wrapper(outcome, run, ("__module__", "__name__", "__qualname__", "__doc__"))
    del outcome.__wrapped__  # type: ignore[attr-defined]  # its signature is not that of `run`
    return outcome
