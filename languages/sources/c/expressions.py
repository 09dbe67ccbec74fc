"""Expressions, checked and turned into Surface."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages import syntax as s
from stagewise.languages.sources.c import calls, literals
from stagewise.languages.sources.c.calls import Operands, Typed
from stagewise.languages.sources.c.constants import literal, value_if_constant
from stagewise.languages.sources.c.conversions import converted, stepped, updated
from stagewise.languages.sources.c.declarators import type_of
from stagewise.languages.sources.c.scopes import Scopes, Symbol
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.c.types import INT, VOID, Object


def value(e: Any, scopes: Scopes) -> s.Expr:
    """An expression of type `int` or `bool`."""
    result, declared = _scalar(e, scopes)
    if declared.scalar == "void":
        raise SourceError("this expression is void, so it has no value to use", e.coord)
    return result


def effect(e: Any, scopes: Scopes) -> s.Expr:
    """An expression whose value is dropped, so that it may be void."""
    return _scalar(e, scopes)[0]


def _scalar(e: Any, scopes: Scopes) -> Typed:
    result, declared = typed = _typed(e, scopes)
    if isinstance(result, s.Row):
        _refuse_array(result, declared, scopes)
    return typed


def _refuse_array(row: s.Row, declared: Object, scopes: Scopes) -> None:
    assert row.span
    rank = len(row.subscripts) + len(declared.sizes)
    advice = f"give it {rank} subscript{'s' * (rank > 1)}, or pass it to a function"
    construct = f"using the array '{row.array}' as a whole or as a pointer"
    scopes.refusals.add(unsupported(construct, row.span, advice))


def _typed(e: Any, scopes: Scopes) -> Typed:
    """Any expression, and its type. An unsupported one is read as 1, so that reading goes on."""
    at = e.coord
    try:
        match type(e):
            case c_ast.ID | c_ast.ArrayRef:
                named, declared, symbol = _named(e, scopes)
                return named if symbol.known is None else _folded(named, symbol), declared
            case c_ast.Constant if e.type == "string":
                raise unsupported("a string literal, except as text to print or a format,", at)
            case c_ast.Constant:
                return literal(literals.integer(e.value, at), at), INT
            case c_ast.BinaryOp:
                left, right = value(e.left, scopes), value(e.right, scopes)
                if e.op in ("&&", "||"):
                    return (s.And if e.op == "&&" else s.Or)(left, right, span=at), INT
                return s.Binary(e.op, left, right, span=at), INT
            case c_ast.UnaryOp:
                return _unary(e, scopes)
            case c_ast.Assignment:
                (target, declared), source = _place(e.lvalue, scopes), value(e.rvalue, scopes)
                if e.op == "=":
                    return s.Store(target, converted(source, declared), span=at), declared
                return updated(e.op[:-1], target, declared, source, at, scopes), declared
            case c_ast.FuncCall:
                return calls.call(e, scopes, _OPERANDS)
            case c_ast.TernaryOp:
                return _conditional(e, scopes)
            case c_ast.ExprList:
                result, declared = _scalar(e.exprs[0], scopes)
                for operand in e.exprs[1:]:
                    second, declared = _scalar(operand, scopes)
                    result = s.Comma(result, second, span=at)
                return result, declared
            case c_ast.Cast:
                return _cast(e, scopes)
            case c_ast.Compound:
                raise unsupported("a statement expression", at)
        raise SourceError("expected an expression", at)  # the parser has refused it already
    except SourceError as error:
        scopes.refusals.add(error)
        return s.Const(1, span=at), INT


def _place(e: Any, scopes: Scopes) -> tuple[s.Place, Object]:
    """The target of an assignment, and its type. A refused one gives a dummy, to read on."""
    try:
        named, declared, symbol = _named(e, scopes)
        if declared.const:
            raise SourceError(f"'{symbol.name}' is constant, so it cannot be changed", e.coord)
        if isinstance(named, s.Place):
            return named, declared
        _refuse_array(named, declared, scopes)
    except SourceError as error:
        scopes.refusals.add(error)
    return s.Var(""), INT


def _named(e: Any, scopes: Scopes) -> tuple[s.Var | s.Index | s.Row, Object, Symbol]:
    """A name, and any subscripts after it."""
    at, subscripts = e.coord, []
    while type(e) is c_ast.ArrayRef:
        array, subscript = e.name, e.subscript
        if _is_array(subscript, scopes) and not _is_array(array, scopes):  # i[a] is a[i]
            array, subscript = subscript, array
        subscripts.append(subscript)
        e = array
    if type(e) is not c_ast.ID:
        value(e, scopes)  # an unsupported construct in it would give a clearer error
        if not subscripts:
            raise SourceError("only a variable or an array element can be assigned or stepped", at)
        raise unsupported("a subscript on anything but the name of an array", at)
    name, symbol = e.name, scopes.use(e.name, at)
    if not isinstance(declared := symbol.type, Object):
        raise unsupported(
            f"using the function '{name}' as a value", at, "there are no function pointers"
        )
    if symbol.is_type:
        raise SourceError(f"'{name}' is a type, so it has no value", at)
    if not (subscripts or declared.sizes):
        return s.Var(name, span=at), declared, symbol
    values = tuple([value(subscript, scopes) for subscript in reversed(subscripts)])
    if len(values) > len(declared.sizes):
        raise SourceError(f"'{name}' is {declared}, so it has too many subscripts here", at)
    rest = declared._replace(sizes=declared.sizes[len(values) :])
    return (s.Row if rest.sizes else s.Index)(name, values, span=at), rest, symbol


def _is_array(e: Any, scopes: Scopes) -> bool:
    symbol = scopes.visible(e.name) if type(e) is c_ast.ID else None
    return symbol is not None and isinstance(symbol.type, Object) and bool(symbol.type.sizes)


def _folded(named: s.Var | s.Index | s.Row, symbol: Symbol) -> s.Expr:
    """The value of an enumerator, a `const` variable or a `const` array's element, if known."""
    assert symbol.known is not None and isinstance(symbol.type, Object) and named.span
    if isinstance(named, s.Row):
        return named
    position, subscripts = 0, named.subscripts if isinstance(named, s.Index) else ()
    for n, size in zip(map(value_if_constant, subscripts), symbol.type.sizes, strict=True):
        if n is None or not 0 <= n < size:
            return named
        position = position * size + n
    return literal(symbol.known.get(position, 0), named.span)


def _unary(e: Any, scopes: Scopes) -> Typed:
    at = e.coord
    match e.op:
        case "+":
            return value(e.expr, scopes), INT
        case "-" | "~":
            return s.Unary(e.op, value(e.expr, scopes), span=at), INT
        case "!":
            return s.Not(value(e.expr, scopes), span=at), INT
        case "sizeof":
            return s.Const(_size(e.expr, scopes), span=at), INT
        case "&":
            raise unsupported("the address operator '&', except in scanf,", at)
        case "*":
            raise unsupported("dereferencing a pointer with '*'", at)
    place, declared = _place(e.expr, scopes)
    return stepped(e.op, place, declared, at, scopes), declared


def _size(operand: Any, scopes: Scopes) -> int:
    if type(operand) is c_ast.Constant and operand.type == "string":
        return len(operand.value) + 1
    was_evaluated, scopes.is_evaluated = scopes.is_evaluated, False
    try:
        is_type = type(operand) is c_ast.Typename
        declared = type_of(operand, scopes, value) if is_type else _typed(operand, scopes)[1]
    finally:
        scopes.is_evaluated = was_evaluated
    if not isinstance(declared, Object) or declared.scalar == "void":
        raise SourceError("void and functions have no size", operand.coord)
    if not declared.size():
        construct = "'sizeof' of an array whose size is not known, such as a parameter,"
        raise unsupported(construct, operand.coord, "pass the length too")
    return declared.size()


def _cast(e: Any, scopes: Scopes) -> Typed:
    target = type_of(e.to_type, scopes, value)
    if not isinstance(target, Object) or target.sizes:
        raise SourceError("a cast cannot be to an array or a function", e.coord)
    operand = (effect if target.scalar == "void" else value)(e.expr, scopes)
    return converted(operand, target), target


def _conditional(e: Any, scopes: Scopes) -> Typed:
    test = value(e.cond, scopes)
    (then, a), (orelse, b) = _scalar(e.iftrue, scopes), _scalar(e.iffalse, scopes)
    if (is_void := a.scalar == "void") != (b.scalar == "void"):
        raise SourceError("one arm of this '?:' is void and the other is not", e.coord)
    if is_void:
        then, orelse = _with_value(then), _with_value(orelse)
    return s.Cond(test, then, orelse, span=e.coord), VOID if is_void else INT


def _with_value(arm: s.Expr) -> s.Expr:
    """An arm of a void `?:`, as `(f(), 0)`: a `Cond` uses its arms' values, and `f` has none."""
    if isinstance(arm, s.Call | s.Comma):
        return s.Comma(arm, s.Const(0, span=arm.span), span=arm.span)
    return arm


_OPERANDS = Operands(_typed, value, _place)
