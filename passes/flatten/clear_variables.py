"""A procedure zeroes its own variables, since their memory is about to outlive its calls."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear


@rewrite(Linear, Linear)
def clear_variables(procedure: s.Procedure) -> s.Procedure:
    """proc f() with x, a: s  =>  proc f() with x, a: x := 0; clear a; s

    The main program runs once and needs none of this. Nor does a scalar that is set at once.
    """
    if procedure.name == s.MAIN or not procedure.variables:
        return procedure
    known = _set_at_once(procedure.body)
    clears = [_clear(variable) for variable in procedure.variables if variable.name not in known]
    return procedure.replace(body=(*clears, *procedure.body))


def _clear(variable: s.Variable) -> s.Stmt:
    if variable.bounds:
        return s.Clear(variable.name, s.Const(0), s.cells(variable))
    return s.Assign(s.Shared(variable.name), s.Const(0))


def _set_at_once(body: s.Body) -> set[str]:
    names = set()
    for stmt in body:
        match stmt:
            case s.Assign(s.Shared(name), s.Const() | s.Slot()):
                names.add(name)
            case _:
                break
    return names
