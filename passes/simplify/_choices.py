"""`if` and `case`, as statements or as expressions, seen as one thing: a table of arms."""

from typing import Any, NamedTuple

from stagewise.languages import syntax as s
from stagewise.languages.outcome import NO_ARM

Choice = s.If | s.Case | s.Cond | s.CaseValue


class Table(NamedTuple):
    arms: list[Any]  # bodies or expressions; the last is the default
    positions: dict[int, int]

    def taken(self, value: int) -> int:
        """The position of the arm for this value of the subject."""
        return self.positions.get(value, len(self.arms) - 1)

    def may_keep_only(self, kept: set[int]) -> bool:
        """Whether the other arms can go. One that holds a label may be reached by `goto`."""
        dropped = [arm for at, arm in enumerate(self.arms) if at not in kept and type(arm) is tuple]
        return not any(stmt.contains((s.Label, s.Labelled)) for body in dropped for stmt in body)


def subject(choice: Choice) -> s.Expr:
    return choice.test if isinstance(choice, s.If | s.Cond) else choice.subject


def table(choice: Choice) -> Table:
    if isinstance(choice, s.If | s.Cond):
        return Table([choice.orelse, choice.then], {0: 0})
    arms: tuple[s.Arm | s.ValueArm, ...] = choice.arms
    positions = {k: at for at, arm in enumerate(arms) for k in arm.constants}
    trap = (s.Trap(NO_ARM, span=choice.span),)
    if isinstance(choice, s.Case):
        default = trap if choice.default is None else choice.default
        return Table([*(arm.body for arm in choice.arms), default], positions)
    value = choice.default or s.Seq(trap, s.Const(0))
    return Table([*(arm.value for arm in choice.arms), value], positions)
