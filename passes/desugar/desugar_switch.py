"""C's `switch`."""

from stagewise import fresh, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import TwoChoices, Unguarded

Cases = dict[int | None, str]  # the label of each constant; `None` is the default


@transform(Unguarded, TwoChoices)
def desugar_switch(program: s.Program) -> s.Program:
    """switch (e) { case 1: a; case 2: b }
    =>  L: (case e of 1: goto A; 2: goto B; otherwise leave L end; A: a; B: b)
    """
    return _switch(program, {})


@rule
def _switch(stmt: s.Switch | s.CaseLabel, nearest: Cases) -> s.Stmt:
    if isinstance(stmt, s.CaseLabel):
        nearest[stmt.constant] = fresh("default" if stmt.constant is None else "case")
        return s.Label(nearest[stmt.constant])
    cases: Cases = {}
    end, body = fresh("switch"), _switch(stmt.body, cases)
    arms = [s.Arm((k,), (s.Goto(label),)) for k, label in cases.items() if k is not None]
    default = s.Goto(cases[None]) if None in cases else s.Leave(end)
    return s.Labelled(end, (s.Case(stmt.subject, tuple(arms), (default,)), *body))
