"""Expressions, checked and turned into Surface."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages import syntax as s
from stagewise.languages.sources.c import formats, literals
from stagewise.languages.sources.c.macros import wrong_count
from stagewise.languages.sources.c.scopes import Function, Object, Scopes
from stagewise.languages.sources.c.subset import unsupported


def value(e: Any, scopes: Scopes) -> s.Expr:
    """An expression of type `int`."""
    at = e.coord
    match type(e):
        case c_ast.ID | c_ast.ArrayRef:
            return place(e, scopes)
        case c_ast.Constant if e.type == "string":
            raise unsupported("a string literal, except as the text of puts or printf,", at)
        case c_ast.Constant:
            n = literals.integer(e.value, at)
            return s.Const(n, span=at) if n >= 0 else s.Unary("-", s.Const(-n, span=at), span=at)
        case c_ast.BinaryOp:
            left, right = value(e.left, scopes), value(e.right, scopes)
            if e.op in ("&&", "||"):
                return (s.And if e.op == "&&" else s.Or)(left, right, span=at)
            return s.Binary(e.op, left, right, span=at)
        case c_ast.UnaryOp:
            return _unary(e, scopes)
        case c_ast.Assignment:
            target, source = place(e.lvalue, scopes), value(e.rvalue, scopes)
            if e.op == "=":
                return s.Store(target, source, span=at)
            return s.Update(e.op[:-1], target, source, span=at)
        case c_ast.Compound:
            raise unsupported("a statement expression", at)
    result, is_int = _int_or_void(e, scopes)
    if not is_int:
        raise SourceError("this expression is void, so it has no value to use", at)
    return result


def effect(e: Any, scopes: Scopes) -> s.Expr:
    """An expression whose value is dropped, so that it may be void."""
    return _int_or_void(e, scopes)[0]


def place(e: Any, scopes: Scopes) -> s.Place:
    """A variable, or an element with all its subscripts."""
    at, subscripts = e.coord, []
    while type(e) is c_ast.ArrayRef:
        array, subscript = e.name, e.subscript
        if _is_array(subscript, scopes) and not _is_array(array, scopes):  # i[a] is a[i]
            array, subscript = subscript, array
        subscripts.append(subscript)
        e = array
    if type(e) is not c_ast.ID:
        value(e, scopes)  # it may hold a construct that is better named
        if not subscripts:
            raise SourceError("only a variable or an array element can be assigned or stepped", at)
        raise unsupported("a subscript on anything but the name of an array", at)
    name, declared = e.name, scopes.use(e.name, at).type
    if not isinstance(declared, Object):
        message = f"the function '{name}' can only be called; function pointers are not supported"
        raise SourceError(message, at)
    rank = len(declared.sizes)
    if len(subscripts) < rank:
        advice = f"give it {rank} subscript{'s' * (rank > 1)}"
        raise unsupported(f"using the array '{name}' as a whole or as a pointer", at, advice)
    values = tuple([value(subscript, scopes) for subscript in reversed(subscripts)])
    if len(values) > rank:
        raise SourceError(f"'{name}' is {declared}, so it has too many subscripts here", at)
    return s.Index(name, values, span=at) if rank else s.Var(name, span=at)


def _is_array(e: Any, scopes: Scopes) -> bool:
    symbol = scopes.visible(e.name) if type(e) is c_ast.ID else None
    return symbol is not None and isinstance(symbol.type, Object) and bool(symbol.type.sizes)


def _unary(e: Any, scopes: Scopes) -> s.Expr:
    at = e.coord
    match e.op:
        case "+":
            return value(e.expr, scopes)
        case "-" | "~":
            return s.Unary(e.op, value(e.expr, scopes), span=at)
        case "!":
            return s.Not(value(e.expr, scopes), span=at)
        case "&":
            raise unsupported("the address operator '&', which gives a pointer,", at)
        case "*":
            raise unsupported("dereferencing a pointer with '*'", at)
    # pycparser spells `x++` as "p++".
    return s.Increment(place(e.expr, scopes), 1 if "+" in e.op else -1, "p" in e.op, span=at)


def _int_or_void(e: Any, scopes: Scopes) -> tuple[s.Expr, bool]:
    """Any expression, and whether it is an `int`."""
    match type(e):
        case c_ast.FuncCall:
            return _call(e, scopes)
        case c_ast.TernaryOp:
            test = value(e.cond, scopes)
            then, is_int = _int_or_void(e.iftrue, scopes)
            orelse, also_int = _int_or_void(e.iffalse, scopes)
            if is_int != also_int:
                raise SourceError("one arm of this '?:' is void and the other is not", e.coord)
            if not is_int:
                then, orelse = _with_value(then), _with_value(orelse)
            return s.Cond(test, then, orelse, span=e.coord), is_int
        case c_ast.ExprList:
            result, is_int = _int_or_void(e.exprs[0], scopes)
            for operand in e.exprs[1:]:
                second, is_int = _int_or_void(operand, scopes)
                result = s.Comma(result, second, span=e.coord)
            return result, is_int
        case c_ast.Cast:
            target = e.to_type.type
            if type(target) is c_ast.TypeDecl and target.type.names == ["int"]:
                return value(e.expr, scopes), True
            if type(target) is c_ast.TypeDecl and target.type.names == ["void"]:
                return effect(e.expr, scopes), False
            raise SourceError("a cast must be to 'int' or to 'void'", e.coord)
    return value(e, scopes), True


def _with_value(arm: s.Expr) -> s.Expr:
    """Surface's conditional has a value, and that of a void call may not be used."""
    if isinstance(arm, s.Call | s.Comma):
        return s.Comma(arm, s.Const(0, span=arm.span), span=arm.span)
    return arm


def _call(e: Any, scopes: Scopes) -> tuple[s.Expr, bool]:
    at, written = e.coord, e.args.exprs if e.args else []
    if type(e.name) is not c_ast.ID:
        effect(e.name, scopes)  # it may hold a construct that is better named
        raise SourceError("only a function can be called", at)
    symbol = scopes.use(e.name.name, at)
    name, function = symbol.name, symbol.type
    if not isinstance(function, Function):
        raise SourceError(f"'{name}' is a variable, and only a function can be called", at)
    if function.arity is None:
        return _print(name, e, scopes), True
    if len(written) != function.arity:
        raise wrong_count(f"'{name}'", function.arity, len(written), at)
    args = tuple([value(arg, scopes) for arg in written])
    if scopes.is_built_in(symbol):
        return s.PutChar(args[0], span=at) if args else s.ReadByte(span=at), True
    return s.Call(name, args, span=at), function.gives_value


def _print(name: str, e: Any, scopes: Scopes) -> s.Printf:
    if not e.args:
        raise SourceError(f"'{name}' needs a string literal to print", e.coord)
    text, *rest = e.args.exprs
    if type(text) is not c_ast.Constant or text.type != "string":
        raise unsupported(f"{name} of anything but a string literal", text.coord)
    if name == "puts":
        if rest:
            raise wrong_count("'puts'", 1, 1 + len(rest), e.coord)
        return s.Printf(formats.line(text.value), (), span=e.coord)
    pieces = formats.pieces(text.value, text.coord)
    wanted = sum(isinstance(piece, str) for piece in pieces)
    if len(rest) < wanted:
        raise wrong_count("this format", wanted, len(rest), e.coord)
    return s.Printf(pieces, tuple([value(arg, scopes) for arg in rest]), span=e.coord)
