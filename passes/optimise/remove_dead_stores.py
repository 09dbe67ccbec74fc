"""A value that nothing reads is not stored."""

from stagewise import remark, rewrite, tally
from stagewise.languages import syntax as s
from stagewise.languages.effects import can_drop
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.liveness import is_live, live_after


@rewrite(Linear, Linear, optional=True)
def remove_dead_stores(procedure: s.Procedure) -> s.Procedure:
    """x := e  =>  evaluate e, where x is not live afterwards
    evaluate e  =>  skip, unless `e` has an effect
    """
    if not procedure.contains((s.Assign, s.Eval)):
        return procedure
    body = []
    for stmt, live in zip(procedure.body, live_after(procedure, warn=False), strict=True):
        if type(stmt) is s.Assign and _is_dead(stmt.place, live):
            remark(stmt, "removed a store that nothing reads")
            tally("removed")
            stmt = s.Eval(stmt.value, span=stmt.span)
        if type(stmt) is not s.Eval or stmt.contains(s.Call) or not can_drop(stmt.value):
            body.append(stmt)
    return procedure.replace(body=tuple(body))


def _is_dead(place: s.Place, live: int) -> bool:
    return type(place) is s.Slot and not is_live(place.index, live)
