"""Checks that cannot fail are removed."""

from stagewise import remark, rewrite, rule, tally
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.outcome import SUBSCRIPT
from stagewise.passes.analyses.dataflow import solve
from stagewise.passes.analyses.ranges import Known, Ranges, assume, lies_within


@rewrite(Linear, Linear, optional=True)
def remove_checks(procedure: s.Procedure) -> s.Procedure:
    """checked(i, 0, 9)  =>  i, where 0 <= i <= 9 on every path

    A check that has passed also bounds its value, even later in the same statement. That is unsound
    in a procedure with a plugin's production, which may evaluate its operands in any order.
    """
    if not (procedure.contains(s.Checked) and Linear.covers(procedure)):
        return procedure
    for trap in procedure.walk(s.Trap):
        if trap.kind == SUBSCRIPT:
            remark(trap, "not removed: the subscript is compared with a length that varies")
            tally("kept")
    facts = solve(procedure, Ranges(), warn=False)
    body = [
        _needed(stmt, known.copy()) if known is not None and stmt.contains(s.Checked) else stmt
        for stmt, known in zip(procedure.body, facts, strict=True)
    ]
    return procedure.replace(body=tuple(body))


@rule
def _needed(check: s.Checked, known: Known) -> s.Expr:
    inner, bounds = _needed.children(check, known), (check.low, check.high)
    if lies_within(check.value, bounds, known):
        remark(check, "removed: the value lies in {}..{}", *bounds)
        tally("removed")
        return inner.value
    remark(check, "not removed: the value may lie outside {}..{}", *bounds)
    tally("kept")
    assume(check.value, bounds, known)
    return inner
