"""Declarations, at file scope and in a block."""

from typing import Any

from stagewise import SourceError, Span
from stagewise.languages import syntax as s
from stagewise.languages.sources.c.constants import constant
from stagewise.languages.sources.c.declarators import declared_type, storage_class
from stagewise.languages.sources.c.expressions import value
from stagewise.languages.sources.c.initialisers import Cells, lay_out
from stagewise.languages.sources.c.scopes import STDIO, Function, Initial, Object, Scopes, Symbol


def declare_stdio(at: Span, scopes: Scopes) -> None:
    for name, function in STDIO.items():
        scopes.link(name, function, at, None)


def declare_in_file(decl: Any, scopes: Scopes) -> Symbol:
    storage, declared = storage_class(decl), declared_type(decl, scopes)
    if storage == "static":
        symbol = scopes.link(decl.name, declared, decl.coord, "internal")
    else:
        inherits = storage == "extern" or isinstance(declared, Function)
        symbol = scopes.link(decl.name, declared, decl.coord, None if inherits else "external")
    if decl.init is not None:
        symbol.define(decl.coord)
        symbol.initial = _constants(_cells(symbol, decl.init), scopes)
    return symbol


def declare_in_block(decl: Any, scopes: Scopes) -> list[s.Stmt]:
    name, at = decl.name, decl.coord
    storage, declared = storage_class(decl), declared_type(decl, scopes)
    if storage == "extern" or isinstance(declared, Function):
        if storage == "static":
            raise SourceError("a function that is declared in a block cannot be 'static'", at)
        if decl.init is not None:
            raise SourceError("an 'extern' variable in a block cannot have an initialiser", at)
        hidden = scopes.visible(name)
        symbol = scopes.link(name, declared, at, None)
        exists = name in scopes.provided or scopes.is_built_in(symbol)
        return [s.Extern(name, span=at)] if exists and hidden and not hidden.linkage else []

    symbol = scopes.declare(name, declared, at)
    if decl.init is None and 0 in declared.sizes:
        raise SourceError(f"the array '{name}' needs a size or an initialiser", at)
    cells = [] if decl.init is None else _cells(symbol, decl.init)
    if storage == "static":
        symbol.initial = _constants(cells, scopes)
        return [s.Static(variable(symbol), span=at)]
    local = variable(symbol)
    values = tuple([(position, value(e, scopes)) for position, e in cells])
    if not values:
        return [s.Declare(local, span=at)]
    if local.bounds:
        return [s.Declare(local, span=at), s.Initialise(name, values, span=at)]
    if symbol.used:  # by its own initialiser, from which a `Declare` would hide it
        return [s.Declare(local, span=at), s.Assign(s.Var(name, span=at), values[0][1], span=at)]
    return [s.Declare(local, values[0][1], span=at)]


def variable(symbol: Symbol) -> s.Variable:
    """A global array whose size was never given has one row."""
    assert isinstance(symbol.type, Object)
    sizes = [size or 1 for size in symbol.type.sizes]
    bounds = tuple([(0, size - 1) for size in sizes])
    return s.Variable(symbol.name, "word", bounds, initial=symbol.initial, span=symbol.declared)


def _cells(symbol: Symbol, initialiser: Any) -> Cells:
    assert isinstance(symbol.type, Object)
    symbol.type, cells = lay_out(initialiser, symbol.type)
    return cells


def _constants(cells: Cells, scopes: Scopes) -> Initial:
    role = "the initialiser of a static or file-scope variable"
    values = [(position, constant(value(e, scopes), role)) for position, e in cells]
    return tuple([(position, n) for position, n in values if n])
