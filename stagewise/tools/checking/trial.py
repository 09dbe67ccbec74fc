"""One run of one tree by its stage's interpreter, under a limit on steps."""

import sys
import types
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from stagewise.framework import LimitError, Meter, Node, deep
from stagewise.tools.checking.patience import patience
from stagewise.tools.checking.snapshot import snapshot
from stagewise.tools.interpreting import check_inputs, has_meter, is_slip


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


class Trial(NamedTuple):
    result: Any
    steps: int

    @property
    def error(self) -> BaseException | None:
        return self.result.error if isinstance(self.result, Raised) else None

    @property
    def endless(self) -> bool:
        return isinstance(self.error, LimitError | RecursionError)

    @property
    def slipped(self) -> bool:
        return is_slip(self.error)


def attempt(
    interpreter: Callable[..., Any],
    tree: Node,
    inputs: Sequence[Any],
    steps: int,
    seconds: float | None = None,
) -> Trial:
    """An interpreter with a parameter `meter` counts its steps. For any other, a line is one."""
    meter = Meter(steps)
    check_inputs(interpreter, inputs)  # or every stage would raise alike, and so agree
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
