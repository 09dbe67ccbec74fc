"""The type and the storage class that a declaration gives to its name."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError, Span
from stagewise.languages.sources.c.constants import constant, is_constant
from stagewise.languages.sources.c.expressions import value
from stagewise.languages.sources.c.scopes import Function, Object, Scopes
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.limits import DATA_BYTES


def storage_class(decl: Any) -> str | None:
    if len(decl.storage) > 1:
        raise SourceError(f"'{decl.name}' has more than one storage class", decl.coord)
    return decl.storage[0] if decl.storage else None


def declared_type(decl: Any, scopes: Scopes) -> Object | Function:
    at, declarator = decl.coord, decl.type
    if type(declarator) is c_ast.FuncDecl:
        if type(declarator.type) is not c_ast.TypeDecl:
            raise SourceError("a function cannot return a function or an array", at)
        if decl.init is not None:
            raise SourceError(f"the function '{decl.name}' cannot have an initialiser", at)
        return Function(len(parameters(declarator)), _is_int(declarator.type))
    sizes: list[int] = []
    size_in_bytes = 4
    while type(declarator) is c_ast.ArrayDecl:
        if declarator.dim_quals:
            raise SourceError("'static' cannot stand in the size of this array", at)
        if declarator.dim is None and sizes:
            raise SourceError("only the first size of an array may be left out", at)
        sizes.append(0 if declarator.dim is None else _size(declarator.dim, scopes))
        size_in_bytes *= sizes[-1] or 1
        if size_in_bytes > DATA_BYTES:
            raise SourceError(f"'{decl.name}' is past the limit of {DATA_BYTES:,} bytes", at)
        declarator = declarator.type
    if type(declarator) is c_ast.FuncDecl:
        raise SourceError("an array cannot hold functions", at)
    if not _is_int(declarator):
        raise SourceError(f"the variable '{decl.name}' cannot be void", at)
    return Object(tuple(sizes))


def parameters(function: Any) -> list[tuple[str | None, Span]]:
    """The name of each parameter, if it has one, and its place."""
    params = function.args.params if function.args else []
    names = set()
    for param in params:
        at = param.coord
        if type(param.type) is not c_ast.TypeDecl:
            kind = "an array" if type(param.type) is c_ast.ArrayDecl else "a function"
            raise unsupported(f"{kind} parameter, which is a pointer,", at)
        if not _is_int(param.type):
            if param.name or len(params) > 1:
                raise SourceError("a parameter cannot be void", at)
            return []
        if param.name and param.name in names:
            raise SourceError(f"the parameter '{param.name}' is named twice", at)
        names.add(param.name)
    return [(param.name, param.coord) for param in params]


def _is_int(declarator: Any) -> bool:
    words = declarator.type.names
    if len(words) > 1:
        raise SourceError(f"'{' '.join(words[:3])}' is not a type", declarator.type.coord)
    return bool(words == ["int"])


def _size(e: Any, scopes: Scopes) -> int:
    if (type(e) is c_ast.ID and e.name == "*") or not is_constant(size := value(e, scopes)):
        advice = "the size must be a constant expression"
        raise unsupported("a variable-length array", e.coord, advice)
    if (count := constant(size, "a size")) <= 0:
        raise SourceError(f"the size of an array must be positive, not {count}", e.coord)
    return count
