"""The law: after every pass, the program means what it did at first."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from stagewise.framework import Pass, Pipeline
from stagewise.tools.checking.trial import Raised
from stagewise.tools.checking.verdict import brief

STEPS = 2_000_000


def as_pipeline(passes: Pipeline | Pass) -> Pipeline:
    return passes if isinstance(passes, Pipeline) else Pipeline(passes)


@dataclass(frozen=True)
class Law:
    """How to judge. Interpreters are called with a tree and then `inputs`.

    A pass that takes more than `patience` seconds is blamed. A subclass that knows more about the
    results may override `excuse`, `flaw` and `describe`.
    """

    inputs: tuple[Any, ...] = ()
    same: Callable[[Any, Any], bool] = operator.eq
    steps: int = STEPS
    patience: float | None = None

    def agree(self, expected: Any, actual: Any) -> bool:
        if isinstance(expected, Raised) or isinstance(actual, Raised):
            return bool(expected == actual)
        return bool(self.same(expected, actual))

    def excuse(self, expected: Any, actual: Any) -> str | None:
        """Why this difference, or this exception of a pass, is no fault of a pass."""
        return None

    def flaw(self, result: Any) -> str | None:
        """Why it proves nothing that every run gave this result."""
        return "the interpreter returns None, so nothing was compared" if result is None else None

    def describe(self, result: Any) -> str:
        return f"the result {brief(result)}"
