"""A value that nothing reads is not stored."""

from stagewise import rewrite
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
    for stmt, live in zip(procedure.body, live_after(procedure, quiet=True), strict=True):
        if type(stmt) is s.Assign and type(stmt.place) is s.Slot:
            stmt = stmt if is_live(stmt.place.index, live) else s.Eval(stmt.value, span=stmt.span)
        if type(stmt) is not s.Eval or stmt.contains(s.Call) or not can_drop(stmt.value):
            body.append(stmt)
    return procedure.replace(body=tuple(body))
