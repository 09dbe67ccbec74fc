"""The law: after every pass, the program means what it did at first."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from stagewise.framework import Language, Node, Pipeline
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.checking.trial import Printed, Raised
from stagewise.tools.checking.verdict import brief
from stagewise.tools.errors import InvalidCode, TargetError
from stagewise.tools.interpreting import STEPS


@dataclass(frozen=True)
class Law:
    """How to run trees and compare their results. An interpreter gets a tree, then `inputs`.

    A pass that takes more than `patience` seconds is blamed. A subclass that knows more about the
    programs and their results may override the methods.
    """

    inputs: tuple[Any, ...] = ()
    same: Callable[[Any, Any], bool] = operator.eq
    steps: int = STEPS
    patience: float | None = None
    listens: bool = False  # what an interpreter prints is compared too
    haste: int = 0  # if not 0, it divides the limit on steps, and a long run is not retried

    def agree(self, expected: Any, actual: Any) -> bool:
        if isinstance(expected, Printed) and isinstance(actual, Printed):
            return expected.output == actual.output and self.agree(expected.result, actual.result)
        if isinstance(expected, Printed) or isinstance(actual, Printed):
            return False
        if isinstance(expected, Raised) or isinstance(actual, Raised):
            return bool(expected == actual)
        return bool(self.same(expected, actual))

    def excuse(self, expected: Any, actual: Any) -> str | None:
        """Why this difference, or this exception of a pass, is no fault of a pass."""
        if isinstance(actual, TargetError) and not isinstance(actual, InvalidCode):
            return f"the target refuses the program, or cannot start: {actual}"
        return None

    def leeway(self, expected: Any, actual: Any) -> str | None:
        """Why the fuzzer should let a plugin make this difference. `check` still reports it."""
        return None

    def flaw(self, result: Any) -> str | None:
        """Why agreement on this result proves nothing, or `None` if it does prove something."""
        return "the interpreter returns None, so nothing was compared" if result is None else None

    def traps(self, result: Any) -> bool:
        """Whether the program stopped early, so that the rest of it showed nothing."""
        return isinstance(result.result if isinstance(result, Printed) else result, Raised)

    def describe(self, result: Any) -> str:
        return f"the result {brief(result)}"

    def trusts(self, production: type) -> bool:
        """Whether the interpreters are known to run `production` rightly and count its steps."""
        return False

    def overlooks(self, passes: Pipeline) -> bool:
        """Whether running the final code can hide a fault that an earlier stage would show."""
        return False

    def allowance(self, stage: Language, expected: Any) -> int:
        """Extra steps for a stage that does more work, as when a routine prints each number."""
        return 0

    def reduce(self, tree: Node, accept: Callable[[Node], bool]) -> None:
        """Shrink in a way that suits the language, by offering smaller trees to `accept`."""

    def moves(self, tree: Node) -> Iterable[Node]:
        """Smaller trees for shrinking to try, which differ from `tree` in several places."""
        return ()

    def bounded(self, interpreter: Interpreter) -> Interpreter:
        """Add any limits that a study's long runs need besides that on steps, as on output."""
        return interpreter
