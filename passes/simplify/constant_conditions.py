"""Removal of constant conditions."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.passes.simplify._choices import Choice, subject, table


@transform(Core, Core, optional=True)
def constant_conditions(program: s.Program) -> s.Program:
    """if 1 then a else b        =>  a
    case 2 of 1: a; 2: b end  =>  b
    while 0 do s              =>  skip

    It is unsound where the code that would go holds a label, which a `goto` may reach.
    """
    return _statements(_values(program))


@rule
def _values(e: s.Cond | s.CaseValue) -> s.Expr:
    e = _values.children(e)
    arm = _decided(e)
    return arm if isinstance(arm, s.Expr) else e


@rule
def _statements(stmt: s.If | s.Case | s.While) -> list[s.Stmt]:
    return _gather((stmt,), [])


def _gather(body: s.Body, kept: list[s.Stmt]) -> list[s.Stmt]:
    """Nested choices fill one list, so that no statement is copied once for each level."""
    for stmt in body:
        match stmt:
            case s.If() | s.Case() if isinstance(arm := _decided(stmt), tuple):
                _gather(arm, kept)
            case s.While(s.Const(0)) if not stmt.contains((s.Label, s.Labelled)):
                pass
            case _:
                kept.append(_statements.children(stmt))
    return kept


def _decided(choice: Choice) -> s.Expr | s.Body | None:
    """The one arm that can run, if that is known."""
    if not isinstance(constant := subject(choice), s.Const):
        return None
    choices = table(choice)
    taken = choices.taken(constant.value)
    return choices.arms[taken] if choices.may_keep_only({taken}) else None
