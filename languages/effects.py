"""What evaluating a node may do, besides giving a value.

Results are kept while a pass runs, so asking at every node costs one walk in all.
"""

from typing import NamedTuple

from stagewise import Node, analysis, children
from stagewise.languages import syntax as s
from stagewise.languages.operators import MEANINGS, Arithmetic, Operator
from stagewise.languages.outcome import ADDRESS, DIVISION, NO_ARM, NOT_A_NUMBER, SUBSCRIPT

__all__ = ["Effects", "can_drop", "commute", "effects"]

# Names of variables and arrays, and numbers of slots. `ANY` stands for them all.
Names = frozenset[str | int]
NONE: Names = frozenset()
ANY: Names = frozenset({"<any>"})
MOST_NAMES = 64  # a larger set becomes `ANY`, which keeps the analysis linear


class Effects(NamedTuple):
    """Each field says what may happen. `a | b` is the effects of both."""

    reads: Names = NONE  # private variables and slots
    writes: Names = NONE
    loads: Names = NONE  # shared scalars and arrays
    stores: Names = NONE
    traps: Names = NONE  # the kinds of trap
    overflows: bool = False  # an overflow traps only in "trap16" arithmetic
    io: bool = False
    calls: bool = False
    jumps: bool = False  # it holds a jump, a label or a loop, so it may not run to its end

    def __or__(self, other: "Effects") -> "Effects":
        if self is PURE or self is other:
            return other
        if other is PURE:
            return self
        return Effects(
            _union(self.reads, other.reads),
            _union(self.writes, other.writes),
            _union(self.loads, other.loads),
            _union(self.stores, other.stores),
            _union(self.traps, other.traps),
            self.overflows or other.overflows,
            self.io or other.io,
            self.calls or other.calls,
            self.jumps or other.jumps,
        )

    def may_trap(self, arithmetic: Arithmetic = "wrap32") -> bool:
        return bool(self.traps) or (self.overflows and arithmetic == "trap16")

    def shows(self, arithmetic: Arithmetic = "wrap32") -> bool:
        """Whether it may read input, write output, or keep what follows from running."""
        return self.io or self.jumps or self.may_trap(arithmetic)

    def commutes_with(self, other: "Effects", arithmetic: Arithmetic = "wrap32") -> bool:
        """Whether code with these effects may swap places with code that has the other's.

        Effects do not show that an unchecked `a[i]` relies on an earlier check. So this test is
        enough to move such a read later, but to move one earlier, ask `commute`.
        """
        if self.shows(arithmetic) and other.shows(arithmetic):
            return False
        return not (self._disturbs(other) or other._disturbs(self))

    def _disturbs(self, other: "Effects") -> bool:
        return (
            overlap(self.writes, other.reads)
            or overlap(self.writes, other.writes)
            or overlap(self.stores, other.loads)
            or overlap(self.stores, other.stores)
            or (self.jumps and bool(other.writes or other.stores))
        )


PURE = Effects()
CALL = Effects(loads=ANY, stores=ANY, traps=ANY, overflows=True, io=True, calls=True)
WORST = CALL._replace(reads=ANY, writes=ANY, jumps=True)


def can_drop(node: Node) -> bool:
    """Whether a node whose value is unused may be deleted. A possible overflow does not forbid it.

    It does not follow that the node may run where it did not before, as when it is hoisted out of
    an `if`: there it might overflow, or load an element that is out of range.
    """
    does = effects(node)
    return not (does.writes or does.stores or does.shows())


def commute(a: Node, b: Node, arithmetic: Arithmetic = "wrap32") -> bool:
    """Whether `a` then `b` does the same, and gives the same values, as `b` then `a`.

    A node that may trap or jump never swaps with an unchecked access to an array, since it may be
    the very check that keeps the index in range.
    """
    first, second = effects(a), effects(b)
    if _may_guard(first, b) or _may_guard(second, a):
        return False
    return first.commutes_with(second, arithmetic)


def _may_guard(does: Effects, node: Node) -> bool:
    return bool(does.traps or does.jumps) and node.contains((s.Element, s.Word, s.Clear))


def may_divide_by_zero(op: Operator, right: s.Expr) -> bool:
    return MEANINGS[op].traps and not (isinstance(right, s.Const) and right.value != 0)


def overlap(a: Names, b: Names) -> bool:
    return bool(a and b) and (a is ANY or b is ANY or not a.isdisjoint(b))


@analysis
def effects(node: Node, below: list[Effects]) -> Effects:
    """The effects of a node and of all below it. An unknown production may do anything."""
    total = _FIXED.get(type(node)) or _own(node)
    if type(node) is s.Assign or type(node) is s.Store:  # the place is not read
        below = [*[effects(operand) for operand in children(node.place)], below[1]]
    for each in below:
        total |= each
    return total


_OVERFLOW, _IO, _JUMP = Effects(overflows=True), Effects(io=True), Effects(jumps=True)

_FIXED: dict[type[Node], Effects] = {
    **dict.fromkeys([s.Const, s.AddressOf, s.Not, s.And, s.Or, s.Strict, s.Cond], PURE),
    **dict.fromkeys([s.Comma, s.Seq, s.ValueArm, s.Eval, s.Block, s.If, s.Arm], PURE),
    **dict.fromkeys([s.PrintNumber, s.PrintByte, s.PrintText, s.PutChar, s.Printf], _IO),
    **dict.fromkeys([s.Unary, s.Abs], _OVERFLOW),
    **dict.fromkeys([s.While, s.Labelled, s.Leave, s.Redo, s.Label, s.Goto], _JUMP),
    **dict.fromkeys([s.Branch, s.JumpTable, s.Return], _JUMP),
    s.Formatted: _IO,
    s.Conversion: PURE,
    s.Slice: PURE,
    s.Row: Effects(traps=frozenset({SUBSCRIPT})),
    s.ReadByte: _IO,
    s.ReadNumber: Effects(traps=frozenset({NOT_A_NUMBER}), overflows=True, io=True),
    s.Deref: Effects(loads=ANY, traps=frozenset({ADDRESS})),
    s.Call: CALL,
    s.TailCall: CALL._replace(jumps=True),
}

# The productions with no effects of their own, though their operands may have some.
INERT = frozenset(cls for cls, does in _FIXED.items() if does is PURE)


def _own(node: Node) -> Effects:
    match node:
        case s.Var(name) | s.Slot(name):
            return Effects(reads=frozenset({name}))
        case s.Binary(op, _, right):
            return _operation(op, right)
        case s.Shared(name) | s.Element(name) | s.Word(name):
            return Effects(loads=frozenset({name}))
        case s.Assign(place) | s.Store(place):
            return _assignment(place)
        case s.Index(name):
            return Effects(loads=frozenset({name}), traps=frozenset({SUBSCRIPT}))
        case s.Checked(trap=kind) | s.Trap(kind):
            return Effects(traps=frozenset({kind}))
        case s.Clear(name):
            return Effects(stores=frozenset({name}))
        case s.Case(default=default) | s.CaseValue(default=default):
            return Effects(traps=frozenset({NO_ARM})) if default is None else PURE
        case s.Update(op, place, value):
            return _assignment(place) | _operation(op, value)
        case s.Increment(place):
            return _assignment(place) | _OVERFLOW
    return WORST


def _operation(op: Operator, right: s.Expr) -> Effects:
    if may_divide_by_zero(op, right):
        return Effects(traps=frozenset({DIVISION}))
    return _OVERFLOW if MEANINGS[op].overflows else PURE


def _assignment(place: s.Place) -> Effects:
    read = _FIXED.get(type(place)) or _own(place)
    return read._replace(reads=NONE, writes=read.reads, loads=NONE, stores=read.loads)


def _union(a: Names, b: Names) -> Names:
    if not b or a is ANY or a is b:
        return a
    if not a or b is ANY:
        return b
    both = a | b
    return both if len(both) <= MOST_NAMES else ANY
