"""The type that a declaration gives to its name."""

from collections.abc import Callable
from typing import Any

from pycparser import c_ast

from stagewise import SourceError, Span
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST
from stagewise.languages.sources.c.constants import EFFECTS, constant, is_constant
from stagewise.languages.sources.c.scopes import Scopes, Symbol
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.c.types import BOOL, INT, VOID, Function, Object
from stagewise.languages.sources.limits import DATA_BYTES

# Reads an expression. Types hold expressions (`int a[n]`) and expressions hold types (casts), so
# this function is passed in to avoid a cycle of imports.
Value = Callable[[Any, Scopes], s.Expr]

_SCALARS = {"int": INT, "signed": INT, "int signed": INT, "_Bool": BOOL, "void": VOID}
_POINTERS = "a pointer can only be a parameter that stands for an array"


def type_of(
    decl: Any, scopes: Scopes, value: Value, *, is_parameter: bool = False
) -> Object | Function:
    """The type that a declaration gives to its name.

    pycparser chains `int a[2][3]` as array of 2, array of 3, `int`. The type is built from the far
    end of that chain.
    """
    links, declarator, at = [], decl.type, decl.coord
    while type(declarator) in (c_ast.ArrayDecl, c_ast.PtrDecl, c_ast.FuncDecl):
        links.append(declarator)
        declarator = declarator.type
    made: Object | Function = _specified(declarator, scopes, value)
    for link in reversed(links):
        decays = is_parameter and link is links[0]
        if type(link) is c_ast.FuncDecl:
            made = _function(link, made, scopes, value)
        elif type(link) is c_ast.PtrDecl and not (decays and _can_be_a_row(made)):
            scopes.refusals.add(unsupported("a pointer", link.coord, _POINTERS))
        elif not (isinstance(made, Object) and _can_be_a_row(made)):
            raise SourceError(_why_not_a_row(made), at)
        else:
            size = (_ignored_size if decays else _size)(link, scopes, value)
            made = made._replace(sizes=(size, *made.sizes))
            if size > 1 and made.size() > DATA_BYTES:
                name = f"'{decl.name}'" if decl.name else "this type"
                raise SourceError(f"{name} is past the limit of {DATA_BYTES:,} bytes", at)
    return made


def parameters(function: Any, scopes: Scopes, value: Value) -> list[Symbol]:
    """Declare a function's parameters in the current scope. An unnamed one gets the name ''."""
    params, symbols = function.args.params if function.args else [], []
    for param in params:
        if type(param) is c_ast.EllipsisParam:
            continue
        name, at = param.name or "", param.coord
        declared = type_of(param, scopes, value, is_parameter=True)
        if isinstance(declared, Function):
            raise unsupported("a function parameter, which is a pointer,", at)
        if declared.scalar == "void":
            if name or len(params) > 1 or declared.const:
                raise SourceError("a parameter cannot be void", at)
            return []
        declared = declared.as_parameter()._replace(const=declared.const)
        symbols.append(scopes.declare(name, declared, at) if name else Symbol("", declared, at))
    return symbols


def _function(link: Any, result: Object | Function, scopes: Scopes, value: Value) -> Function:
    if isinstance(result, Function) or result.sizes:
        raise SourceError("a function cannot return a function or an array", link.coord)
    with scopes.block():
        types = [each.type for each in parameters(link, scopes, value)]
    params = [x if x.sizes else x.as_parameter() for x in types if isinstance(x, Object)]
    return Function(tuple(params), result.as_parameter())


def _can_be_a_row(made: Object | Function) -> bool:
    return isinstance(made, Object) and made.scalar != "void" and made.sizes[:1] != (0,)


def _why_not_a_row(made: Object | Function) -> str:
    if isinstance(made, Function):
        return "an array cannot hold functions"
    return (
        "only the first size of an array may be left out"
        if made.sizes
        else "an array cannot hold void"
    )


def _specified(declarator: Any, scopes: Scopes, value: Value) -> Object:
    """The type that the words before a declarator name. One that was refused counts as `int`."""
    is_bare = type(declarator) is not c_ast.TypeDecl  # as in `enum { A };`
    specifier, made = declarator if is_bare else declarator.type, INT
    if type(specifier) is c_ast.Enum:
        _enumerate(specifier, scopes, value)
    elif type(specifier) is c_ast.IdentifierType:
        words = " ".join(sorted(specifier.names))
        try:
            made = _SCALARS.get(words) or _named(words, specifier.coord, scopes)
        except SourceError as error:
            scopes.refusals.add(error)
    return made._replace(const=True) if not is_bare and "const" in declarator.quals else made


def _named(words: str, at: Span, scopes: Scopes) -> Object:
    symbol = None if " " in words else scopes.use(words, at)
    if not (symbol and symbol.is_type and isinstance(symbol.type, Object)):
        raise SourceError(f"'{words:.40}' is not a type", at)
    return symbol.type


def _enumerate(enum: Any, scopes: Scopes, value: Value) -> None:
    tag, members, n = enum.name, enum.values, -1
    # In `enum { A } x, y;` both declarators hold the same enum node. A marker in the scope, under a
    # name that no program can spell, keeps `A` from being declared twice.
    if members and scopes.visible(own := f"enum {id(enum)}"):
        return
    if members:
        for name in [own, f"enum {tag}"] if tag else [own]:
            scopes.declare_type(name, INT, enum.coord)
    else:
        scopes.use(f"enum {tag}", enum.coord)
    for each in members.enumerators if members else ():
        if type(each) is not c_ast.Enumerator:
            raise SourceError("a header cannot be included in an enum", each.coord)
        n = constant(value(each.value, scopes), "an enumerator") if each.value else n + 1
        if n > LARGEST:
            raise SourceError(f"'{each.name}' is too large for an int", each.coord)
        scopes.declare(each.name, INT._replace(const=True), each.coord).known = {0: n}


def _size(link: Any, scopes: Scopes, value: Value) -> int:
    if link.dim_quals:
        raise SourceError(
            f"'{link.dim_quals[0]}' cannot stand in the size of this array", link.coord
        )
    if (e := link.dim) is None:
        return 0
    if (type(e) is c_ast.ID and e.name == "*") or not is_constant(size := value(e, scopes)):
        advice = "the size must be a constant expression"
        scopes.refusals.add(unsupported("a variable-length array", e.coord, advice))
        return 1
    return _positive(size, e.coord)


def _positive(size: s.Expr, at: Span) -> int:
    if (count := constant(size, "a size")) <= 0:
        raise SourceError(f"the size of an array must be positive, not {count}", at)
    return count


def _ignored_size(link: Any, scopes: Scopes, value: Value) -> int:
    """Check a parameter's first size, as in `f(int a[10])`. C ignores it, so the result is 0."""
    e = link.dim if type(link) is c_ast.ArrayDecl else None
    if e is not None and not (type(e) is c_ast.ID and e.name == "*"):
        if (size := value(e, scopes)).contains(EFFECTS):
            raise unsupported("an effect in the size of a parameter", e.coord)
        if is_constant(size):
            _positive(size, e.coord)
    return 0
