"""The steps of shrinking that know this compiler's procedures and variables."""

from collections.abc import Iterator
from typing import Any

from stagewise import Node, SchemaError, rule
from stagewise.languages import syntax as s


def moves(program: Node) -> Iterator[Node]:
    """Smaller programs that take several edits at once, such as a parameter and its arguments."""
    for procedure in program.walk(s.Procedure):
        if procedure.name not in (s.MAIN, "main"):
            yield _without_procedure(program, procedure)
        for index in range(len(procedure.params)):
            yield _without_parameter(program, procedure.name, index)
    names = list(dict.fromkeys(each.name for each in program.walk(s.Var)))
    callees = dict.fromkeys(each.name for each in program.walk(s.Call))
    for name in names:
        for callee in callees:
            yield _without_variable(
                _as_parameter(program, name, callee, [s.FALSE]), name, s.Var(name)
            )
        for other in (s.FALSE, s.TRUE, *(s.Var(each) for each in names if each != name)):
            yield _without_variable(program, name, other)
            if isinstance(other, s.Var):
                yield _without_variable(_unassigned(program, name), name, other)


@rule
def _unassigned(stmt: s.Assign, name: str) -> s.Body:
    return () if stmt.place == s.Var(name) else (stmt,)


@rule
def _as_parameter(
    node: s.Procedure | s.Assign | s.Call, name: str, callee: str, values: list[s.Expr]
) -> Any:
    """x := 1; f()  =>  f(1), where `x` is now the last parameter of `f`"""
    match node := _as_parameter.children(node, name, callee, values):
        case s.Assign(place, value) if place == s.Var(name):
            values.append(value)
            return ()
        case s.Call(called, args) if called == callee:
            return node.replace(args=(*args, values[-1]))
        case s.Procedure(called, params) if called == callee:
            return node.replace(params=(*params, s.Variable(name)))
    return node


@rule
def _without_procedure(node: s.Program | s.Stmt, gone: s.Procedure) -> Any:
    """Delete the procedure `gone`. Its body replaces each simple statement that calls it."""
    match node:
        case s.Program():
            node = node.replace(procedures=tuple(p for p in node.procedures if p is not gone))
        case s.Define(procedure) if procedure is gone:
            return ()
        case s.Eval() | s.Assign() | s.PrintNumber() | s.Return() | s.If(_, (), ()):
            if any(call.name == gone.name for call in node.walk(s.Call)):
                return tuple(stmt for stmt in gone.body if not isinstance(stmt, s.Return))
    return _without_procedure.children(node, gone)


@rule
def _without_parameter(node: s.Procedure | s.Call, name: str, index: int) -> Node:
    node = _without_parameter.children(node, name, index)
    if node.name != name:
        return node
    if isinstance(node, s.Call):
        return node.replace(args=node.args[:index] + node.args[index + 1 :])
    return node.replace(params=node.params[:index] + node.params[index + 1 :])


@rule
def _without_variable(node: s.Program | s.Stmt | s.Var, name: str, other: s.Expr) -> Any:
    """Delete the variable `name`, and put `other` in place of each use."""
    match node:
        case s.Var(used):
            return other if used == name else node
        case s.Declare(s.Variable(declared)) if declared == name:
            return ()
        case s.Program(globals_):
            node = node.replace(globals=tuple(each for each in globals_ if each.name != name))
    try:
        return _without_variable.children(node, name, other)
    except SchemaError:  # the statement would assign to a constant, as in `0 := x`
        return ()
