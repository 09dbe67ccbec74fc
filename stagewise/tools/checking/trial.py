"""One run of one tree by its stage's interpreter, under a limit on steps."""

import io
import sys
import threading
import types
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any, NamedTuple

from stagewise.framework import LimitError, Meter, Node, deep
from stagewise.tools.checking.patience import patience
from stagewise.tools.checking.snapshot import snapshot
from stagewise.tools.interpreting import check_inputs, has_meter, is_slip

_LISTENING = threading.RLock()  # all threads share standard output


@dataclass(frozen=True, eq=False)
class Raised:
    """The result of an interpreter that raised. Two are equal if their exceptions' classes are."""

    error: BaseException

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Raised) and type(other.error) is type(self.error)):
            return False
        return not isinstance(self.error, SystemExit) or self.error.args == other.error.args

    def __repr__(self) -> str:
        return f"raises {type(self.error).__name__}: {self.error}"


@dataclass(frozen=True)
class Printed:
    """The result of an interpreter that also wrote to standard output."""

    output: str
    result: Any

    def __repr__(self) -> str:
        return f"prints {self.output!r}" + f", then {self.result!r}" * (self.result is not None)


class Trial(NamedTuple):
    result: Any
    steps: int

    @property
    def value(self) -> Any:
        return self.result.result if isinstance(self.result, Printed) else self.result

    @property
    def error(self) -> BaseException | None:
        return self.value.error if isinstance(self.value, Raised) else None

    @property
    def endless(self) -> bool:
        return isinstance(self.error, LimitError | RecursionError)

    @property
    def slipped(self) -> bool:
        return is_slip(self.error)

    def differs(self, other: "Trial") -> bool:
        try:
            return bool(self.result != other.result)
        except Exception:  # `!=` on NumPy arrays, for example, gives no bool
            return True


def attempt(
    interpreter: Callable[..., Any],
    tree: Node,
    inputs: Sequence[Any],
    steps: int,
    seconds: float | None = None,
    listens: bool = False,
) -> Trial:
    """Run a tree. An interpreter with no parameter `meter` spends a step for each line it runs.

    With `listens`, what the interpreter prints is part of the result.
    """
    if listens:
        with _LISTENING, redirect_stdout(output := io.StringIO()):
            result, steps = attempt(interpreter, tree, inputs, steps, seconds)
        return Trial(Printed(output.getvalue(), result) if output.tell() else result, steps)
    meter = Meter(steps)
    # Wrong inputs would make every stage fail alike, which would pass for agreement.
    check_inputs(interpreter, inputs)
    try:
        with deep(), patience(seconds):
            inputs = snapshot(tuple(inputs))
            if has_meter(interpreter):
                result = interpreter(tree, *inputs, meter=meter)
            else:
                result = _counting_lines(lambda: interpreter(tree, *inputs), meter)
            result = snapshot(result)
    except (LimitError, RecursionError) as error:  # its traceback may hold a million frames
        result = Raised(error.with_traceback(None))
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        result = Raised(error)
    return Trial(result, meter.used)


def _counting_lines(run: Callable[[], Any], meter: Meter) -> Any:
    def trace(frame: types.FrameType, event: str, argument: object) -> Any:
        if event == "line":
            meter.spend()
        return trace

    outer = sys.gettrace()
    sys.settrace(trace)
    try:
        return run()
    finally:
        sys.settrace(outer)
