"""How a run ends."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, Literal, get_args

from stagewise import Node
from stagewise.tools.errors import InvalidCode as InvalidCode
from stagewise.tools.errors import TargetError as TargetError

TrapKind = Literal[
    "division by zero",
    "subscript out of range",
    "address out of range",
    "no arm to take",
    "input is not a number",
    "calls nested too deep",
]

DIVISION: Final = "division by zero"
SUBSCRIPT: Final = "subscript out of range"
ADDRESS: Final = "address out of range"
NO_ARM: Final = "no arm to take"
NOT_A_NUMBER: Final = "input is not a number"
TOO_DEEP: Final = "calls nested too deep"
OVERFLOW: Final = "overflow"  # only on a machine with short words
OUT_OF_MEMORY: Final = "out of memory"  # these two only in Bril
ARGUMENTS: Final = "wrong arguments"

TRAP_EXIT_CODE: Final = 70


class Unchecked(str):
    """The kind of a trap for which the code has no check, such as an `Element` out of range.

    The interpreter reports it, but compiled code might do anything there.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<{self}, which nothing checks>"


@dataclass(frozen=True, eq=False)
class Outcome:
    """Outcomes are equal when output and exit code are, and both trapped or neither did."""

    stdout: str
    exit_code: int = 0
    trap: str | None = None
    line: int | None = field(default=None, kw_only=True)  # the source line of the trap
    counts: Mapping[str, int] = field(default_factory=dict, kw_only=True, repr=False)

    def __eq__(self, other: object) -> bool:
        return self._seen() == other._seen() if isinstance(other, Outcome) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._seen())

    def _seen(self) -> tuple[str, int, bool]:
        return self.stdout, self.exit_code, self.trap is not None


def same_meaning(expected: object, actual: object) -> bool:
    """Whether two results are equal and, if both trapped, have the same kind of trap.

    Checks and studies compare results by this. A user's machine may have its own words for a trap,
    so a kind that is not one of ours matches any kind.
    """
    if isinstance(expected, Outcome) and isinstance(actual, Outcome):
        kinds = {expected.trap, actual.trap} & {*get_args(TrapKind), OVERFLOW}
        return expected == actual and len(kinds) < 2
    return bool(expected == actual)


class Trapped(Exception):
    """Ends the run, inside an interpreter or a machine."""

    def __init__(self, kind: str, line: int | None = None) -> None:
        super().__init__(kind, line)
        self.kind, self.line = kind, line


def line_of(node: Node) -> int | None:
    """The source line that a trap at this node reports."""
    return node.span.line if node.span else None
