"""Reads the subset with `ast`. `(lambda x: body)(value)` is a `Let`, and integers wrap at 64 bits.

Comparisons and connectives may only be tests, so every value is an integer.
"""

import ast

from stagewise import SourceError, Span

from . import syntax as s

OPERATORS: dict[type, s.Operator] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}
RELATIONS: dict[type, s.Relation] = {
    ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
}  # fmt: skip


def read(text: str) -> s.Module:
    try:
        return s.Module(block(ast.parse(text).body, set()))
    except SyntaxError as error:
        raise SourceError(error.msg, Span(error.lineno or 1, error.offset or 1)) from None
    except (ValueError, RecursionError) as error:
        raise SourceError(str(error), Span(1, 1)) from None


def block(body: list[ast.stmt], assigned: set[str]) -> tuple[s.Stmt, ...]:
    """`assigned` has the names that surely have a value, and gains those that `body` sets."""
    return tuple([statement(each, assigned) for each in body if not isinstance(each, ast.Pass)])


def statement(node: ast.stmt, assigned: set[str]) -> s.Stmt:
    match node:
        case ast.Assign([ast.Name(name)], value):
            result = s.Assign(name, expression(value, assigned), span=at(node))
            assigned.add(name)
            return result
        case ast.Expr(ast.Call(ast.Name("print"), [value], [])):
            return s.Print(expression(value, assigned), span=at(node))
        case ast.If(condition, then, orelse):
            p, yes, no = test(condition, assigned), set(assigned), set(assigned)
            arms = block(then, yes), block(orelse, no)
            assigned |= yes & no
            return s.If(p, *arms, span=at(node))
        case ast.While(condition, body, []):
            return s.While(test(condition, assigned), block(body, set(assigned)), span=at(node))
    raise SourceError("this statement is not in the subset", at(node))


def test(node: ast.expr, assigned: set[str]) -> s.Expr:
    match node:
        case ast.Compare(a, [op], [b]) if type(op) in RELATIONS:
            left, right = expression(a, assigned), expression(b, assigned)
            return s.Compare(RELATIONS[type(op)], left, right, span=at(node))
        case ast.UnaryOp(ast.Not(), p):
            return s.Not(test(p, assigned), span=at(node))
        case ast.BoolOp(connective, [first, *rest]):
            result, join = test(first, assigned), s.And if isinstance(connective, ast.And) else s.Or
            for q in rest:
                result = join(result, test(q, assigned), span=at(node))
            return result
    return expression(node, assigned)


def expression(node: ast.expr, assigned: set[str]) -> s.Expr:
    span = at(node)
    match node:
        case ast.Constant(value) if type(value) is int and value < 2**63:
            return s.Const(value, span=span)
        case ast.Name(name):
            if name not in assigned:
                raise SourceError(f"{name} may have no value here", span)
            return s.Var(name, span=span)
        case ast.Call(ast.Name("int"), [ast.Call(ast.Name("input"), [], [])], []):
            return s.Input(span=span)
        case ast.UnaryOp(ast.USub(), a):
            return s.Binary("-", s.Const(0), expression(a, assigned), span=span)
        case ast.BinOp(a, op, b) if type(op) in OPERATORS:
            left, right = expression(a, assigned), expression(b, assigned)
            return s.Binary(OPERATORS[type(op)], left, right, span=span)
        case ast.IfExp(p, a, b):
            arms = expression(a, assigned), expression(b, assigned)
            return s.IfExp(test(p, assigned), *arms, span=span)
        case ast.Call(ast.Lambda(ast.arguments([], [ast.arg(name)], None, []), body), [a], []):
            inner = expression(body, assigned | {name})
            return s.Let(name, expression(a, assigned), inner, span=span)
    raise SourceError("this expression is not in the subset", span)


def at(node: ast.expr | ast.stmt) -> Span:
    return Span(node.lineno, node.col_offset + 1)
