"""One run of one tree by its stage's interpreter, under a limit on steps."""

import inspect
import sys
import types
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from stagewise import LimitError, Meter, Node, deep


@dataclass(frozen=True, eq=False)
class Raised:
    """The result of an interpreter that raised. Two are equal if their exceptions' classes are."""

    error: Exception

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Raised) and type(other.error) is type(self.error)

    def __repr__(self) -> str:
        return f"raises {type(self.error).__name__}: {self.error}"


class Trial(NamedTuple):
    result: Any
    steps: int

    @property
    def error(self) -> Exception | None:
        return self.result.error if isinstance(self.result, Raised) else None

    @property
    def endless(self) -> bool:
        return isinstance(self.error, LimitError | RecursionError)


def takes(interpreter: Callable[..., Any], inputs: Sequence[Any]) -> bool:
    signature = inspect.signature(interpreter)
    try:
        signature.bind(None, *inputs, **dict.fromkeys({"meter"} & signature.parameters.keys()))
    except TypeError:
        return False
    return True


def attempt(
    interpreter: Callable[..., Any], tree: Node, inputs: Sequence[Any], steps: int
) -> Trial:
    """An interpreter with a parameter `meter` counts its steps. For any other, a line is one."""
    meter = Meter(steps)
    if not takes(interpreter, inputs):  # or every stage would raise alike, and so agree
        name, signature = getattr(interpreter, "__name__", ""), inspect.signature(interpreter)
        raise TypeError(
            f"the interpreter {name}{signature} cannot take a tree and the inputs {tuple(inputs)!r}"
        )
    try:
        with deep():
            if "meter" in inspect.signature(interpreter).parameters:
                result = interpreter(tree, *inputs, meter=meter)
            else:
                result = _counting_lines(lambda: interpreter(tree, *inputs), meter)
    except Exception as error:
        result = Raised(error.with_traceback(None))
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
