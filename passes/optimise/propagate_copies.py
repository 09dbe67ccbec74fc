"""Constant and copy propagation."""

from stagewise import rewrite, rule, tally
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.operators import Arithmetic
from stagewise.passes.analyses.copies import Copies, Known
from stagewise.passes.analyses.dataflow import solve


@rewrite(Linear, Linear, optional=True)
def propagate_copies(procedure: s.Procedure, *, arithmetic: Arithmetic = "wrap32") -> s.Procedure:
    """x := 3; ... x  =>  x := 3; ... 3
    x := y; ... x  =>  x := y; ... y

    It is unsound unless every path to the use gives `x` that value, and none then changes `y`.
    """
    if not procedure.contains(s.Assign):
        return procedure
    facts = zip(procedure.body, solve(procedure, Copies(arithmetic), warn=False), strict=True)
    body = [_statement(stmt, known) if known else stmt for stmt, known in facts]
    return procedure.replace(body=tuple(body))


def _statement(stmt: s.Stmt, known: Known) -> s.Stmt:
    if type(stmt) is s.Assign and type(stmt.place) is s.Slot:
        value = _original(stmt.value, known)
        return stmt if value is stmt.value else s.Assign(stmt.place, value, span=stmt.span)
    return _original(stmt, known)


@rule
def _original(slot: s.Slot, known: Known) -> s.Expr:
    if slot.index not in known:
        return slot
    tally("propagated")
    production, field = known[slot.index]
    return production(field)
