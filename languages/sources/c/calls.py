"""Calls, of the program's functions and of the library's."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages import syntax as s
from stagewise.languages.sources.c import formats
from stagewise.languages.sources.c.conversions import converted
from stagewise.languages.sources.c.scopes import Scopes, Symbol
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.c.types import INT, Function, Object
from stagewise.languages.sources.scopes import wrong_count

Typed = tuple[s.Expr, Object]


class Operands(NamedTuple):
    """How to read the expressions that a call holds."""

    typed: Callable[[Any, Scopes], Typed]
    value: Callable[[Any, Scopes], s.Expr]
    place: Callable[[Any, Scopes], tuple[s.Place, Object]]


def call(e: Any, scopes: Scopes, read: Operands) -> Typed:
    at, written = e.coord, e.args.exprs if e.args else []
    try:
        symbol, function = _callee(e, scopes, read)
    except SourceError as error:
        scopes.refusals.add(error)
        for arg in written:  # each may hold something more to refuse
            if not _is_string(arg):
                read.typed(arg, scopes)
        raise
    name = symbol.name
    if function.params is None:
        return _with_literal(name, e, scopes, read), INT
    if len(written) != len(function.params):
        raise wrong_count(f"'{name}'", len(function.params), len(written), at)
    pairs = zip(written, function.params, strict=True)
    args = tuple([_argument(arg, param, scopes, read) for arg, param in pairs])
    if not scopes.is_built_in(symbol):
        return s.Call(name, args, span=at), function.result
    built_in: Any = {"putchar": s.PutChar, "getchar": s.ReadByte, "abs": s.Abs}[name]
    return built_in(*args, span=at), INT


def _callee(e: Any, scopes: Scopes, read: Operands) -> tuple[Symbol, Function]:
    if type(e.name) is not c_ast.ID:
        read.typed(e.name, scopes)  # an unsupported construct in it would give a clearer error
        raise SourceError("only a function can be called", e.coord)
    symbol = scopes.use(e.name.name, e.coord)
    if not isinstance(symbol.type, Function):
        raise SourceError(
            f"'{symbol.name}' is a variable, and only a function can be called", e.coord
        )
    return symbol, symbol.type


def _argument(e: Any, param: Object, scopes: Scopes, read: Operands) -> s.Expr:
    if not param.sizes:
        return converted(read.value(e, scopes), param)
    arg, declared = read.typed(e, scopes)
    if arg == s.FALSE:
        raise unsupported("a null pointer", e.coord)
    if declared.as_parameter() != param.as_parameter():
        raise SourceError(f"this argument is {declared}, but its parameter is {param}", e.coord)
    return arg


def _is_string(e: Any) -> bool:
    return type(e) is c_ast.Constant and e.type == "string"


def _with_literal(name: str, e: Any, scopes: Scopes, read: Operands) -> s.Expr:
    if not e.args:
        raise SourceError(f"'{name}' needs a string literal", e.coord)
    text, *rest = e.args.exprs
    if not _is_string(text):
        raise unsupported(f"{name} of anything but a string literal", text.coord)
    if name == "puts":
        if rest:
            raise wrong_count("'puts'", 1, 1 + len(rest), e.coord)
        return s.Printf(formats.line(text.value), (), span=e.coord)
    if name == "scanf":
        places = [_address(arg, scopes, read) for arg in rest]
        return formats.scanned(text.value, text.coord, places, e.coord)
    args = [arg.value if _is_string(arg) else read.value(arg, scopes) for arg in rest]
    return formats.printed(text.value, text.coord, args, e.coord)


def _address(e: Any, scopes: Scopes, read: Operands) -> s.Place:
    if type(e) is not c_ast.UnaryOp or e.op != "&":
        scopes.refusals.add(unsupported("scanf into anything but &x or &a[i]", e.coord))
        return s.Var("")
    place, declared = read.place(e.expr, scopes)
    if declared != INT:
        raise SourceError(f"scanf reads into an int, and this is a {declared}", e.coord)
    return place
