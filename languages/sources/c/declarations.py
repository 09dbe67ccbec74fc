"""Declarations, at file scope and in a block."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError, Span
from stagewise.languages import syntax as s
from stagewise.languages.sources.c.constants import constant, value_if_constant
from stagewise.languages.sources.c.conversions import converted
from stagewise.languages.sources.c.declarators import type_of
from stagewise.languages.sources.c.expressions import value
from stagewise.languages.sources.c.headers import HEADERS
from stagewise.languages.sources.c.initialisers import lay_out
from stagewise.languages.sources.c.scopes import Initial, Scopes, Symbol
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.c.types import Function, Object

MOST_DIMENSIONS = 100  # limits a typedef, since each use copies its sizes; C promises only 12

Values = tuple[tuple[int, s.Expr], ...]


def declare_header(file: str, at: Span, scopes: Scopes) -> None:
    """Declare the functions of a header.

    `scanf` is left out if the program defines its own: the subset cannot write the header's
    prototype, so the two would always conflict.
    """
    for name, function in HEADERS[file].functions.items():
        if name != "scanf" or name not in scopes.provided:
            scopes.link(name, function, at, None)


def declare_in_file(decl: Any, scopes: Scopes) -> Symbol | None:
    storage, declared = _declared(decl, scopes)
    if declared is None:
        return None
    if storage == "register":
        raise SourceError(
            f"'{decl.name}' is not in a block, so it cannot be 'register'", decl.coord
        )
    if storage == "static":
        symbol = scopes.link(decl.name, declared, decl.coord, "internal")
    else:
        inherits = storage == "extern" or isinstance(declared, Function)
        symbol = scopes.link(decl.name, declared, decl.coord, None if inherits else "external")
    if decl.init is not None:
        symbol.define(decl.coord)
        symbol.initial = _constants(_initialise(symbol, decl.init, scopes))
    return symbol


def declare_in_block(decl: Any, scopes: Scopes) -> list[s.Stmt]:
    name, at = decl.name, decl.coord
    storage, declared = _declared(decl, scopes)
    if declared is None:
        return []
    if storage == "extern" or isinstance(declared, Function):
        if storage not in (None, "extern"):
            raise SourceError(f"a function that is declared in a block cannot be '{storage}'", at)
        if decl.init is not None:
            raise SourceError("an 'extern' variable in a block cannot have an initialiser", at)
        hidden = scopes.visible(name)
        symbol = scopes.link(name, declared, at, None)
        exists = name in scopes.provided or scopes.is_built_in(symbol)
        return [s.Extern(name, span=at)] if exists and hidden and not hidden.linkage else []

    symbol = scopes.declare(name, declared, at)
    if decl.init is None and 0 in declared.sizes:
        raise SourceError(f"the array '{name}' needs a size or an initialiser", at)
    values = () if decl.init is None else _initialise(symbol, decl.init, scopes)
    if storage == "static":
        symbol.initial = _constants(values)
        return [s.Static(variable(symbol), span=at)]
    local = variable(symbol)
    if not values:
        return [s.Declare(local, span=at)]
    if local.bounds:
        return [s.Declare(local, span=at), s.Initialise(name, values, span=at)]
    if symbol.used:  # as in `int x = x;`: the value of a `Declare` cannot see its variable
        return [s.Declare(local, span=at), s.Assign(s.Var(name, span=at), values[0][1], span=at)]
    return [s.Declare(local, values[0][1], span=at)]


def variable(symbol: Symbol, *, is_parameter: bool = False) -> s.Variable:
    """The Surface variable for a symbol. A global `int a[];` that never gets a size has size 1."""
    assert isinstance(symbol.type, Object)
    unknown = s.OPEN_BOUNDS if is_parameter else (0, 0)
    bounds = tuple([(0, size - 1) if size else unknown for size in symbol.type.sizes])
    return s.Variable(symbol.name, "word", bounds, initial=symbol.initial, span=symbol.declared)


def _declared(decl: Any, scopes: Scopes) -> tuple[str | None, Object | Function | None]:
    """A declaration's storage class and type, or two `None`s for a typedef or a bare enum."""
    name, at, declared = decl.name, decl.coord, type_of(decl, scopes, value)
    if len(decl.storage) > 1:
        raise SourceError(f"'{name}' has more than one storage class", at)
    if type(decl) is c_ast.Typedef:
        if isinstance(declared, Function):
            raise unsupported("a typedef of a function", at)
        if len(declared.sizes) > MOST_DIMENSIONS:
            raise SourceError(f"a typedef has at most {MOST_DIMENSIONS} dimensions", at)
        scopes.declare_type(name, declared, at)
    if type(decl) is c_ast.Typedef or name is None:
        return None, None
    if isinstance(declared, Function):
        if decl.init is not None:
            raise SourceError(f"the function '{name}' cannot have an initialiser", at)
    elif declared.scalar == "void" or decl.funcspec:
        raise SourceError(
            f"the variable '{name}' cannot be {'inline' if decl.funcspec else 'void'}", at
        )
    return decl.storage[0] if decl.storage else None, declared


def _initialise(symbol: Symbol, initialiser: Any, scopes: Scopes) -> Values:
    """The value of each cell that an initialiser sets.

    If the symbol is `const` and all those values are constant, its uses become constants too.
    """
    assert isinstance(symbol.type, Object)
    declared, cells = lay_out(
        initialiser, symbol.type, lambda e: constant(value(e, scopes), "a designator")
    )
    symbol.type = declared
    checked = [(n, converted(value(e, scopes), declared)) for n, e in cells]
    values = tuple([(n, e) for n, e in checked if n is not None])
    if declared.const:
        known = {n: k for n, e in values if (k := value_if_constant(e)) is not None}
        symbol.known = known if len(known) == len(values) else None
    return values


def _constants(values: Values) -> Initial:
    role = "the initialiser of a static or file-scope variable"
    return tuple([(position, n) for position, e in values if (n := constant(e, role))])
