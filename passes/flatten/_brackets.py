"""Statements that run when a procedure is entered, and on every way out of it."""

from stagewise import rule
from stagewise.languages import syntax as s
from stagewise.passes.analyses.effects import commute
from stagewise.passes.analyses.frames import slot_count


def bracket(procedure: s.Procedure, enter: s.Body, leave: s.Body) -> s.Procedure:
    """The operands of a return or a tail call are evaluated before `leave`, where that shows."""
    procedure = procedure.replace(body=(*enter, *procedure.body))
    return _leaving(procedure, s.Block(leave), slot_count(procedure))


@rule
def _leaving(stmt: s.Return | s.TailCall, leave: s.Block, free: int) -> s.Body:
    match stmt:
        case s.Return(s.Expr() as value) if not commute(value, leave):
            return s.Assign(s.Slot(free), value), *leave.body, s.Return(s.Slot(free))
        case s.TailCall(name, args) if not all(commute(arg, leave) for arg in args):
            slots = tuple(map(s.Slot, range(free, free + len(args))))
            return *map(s.Assign, slots, args), *leave.body, s.TailCall(name, slots)
    return *leave.body, stmt
