"""Which cell each expression of an initialiser belongs to."""

from math import prod
from typing import Any

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages.sources.c.scopes import Object
from stagewise.languages.sources.c.subset import unsupported

Cells = list[tuple[int, Any]]


def lay_out(initialiser: Any, declared: Object) -> tuple[Object, Cells]:
    """The type with its first size known, and the (position, expression) pairs in order."""
    sizes = declared.sizes
    if sizes and type(initialiser) is not c_ast.InitList:
        if type(initialiser) is c_ast.Constant and initialiser.type == "string":
            raise unsupported("a string literal as an initialiser", initialiser.coord)
        raise SourceError("the initialiser of an array needs braces", initialiser.coord)
    cells: Cells = []
    _fill([initialiser], sizes, 0, cells)
    if sizes and not sizes[0]:
        sizes = (cells[-1][0] // prod(sizes[1:]) + 1, *sizes[1:])
    return Object(sizes), cells


def _fill(items: list[Any], sizes: tuple[int, ...], start: int, cells: Cells) -> None:
    """Initialise one object from the end of `items`: from a list of its own, or else bare."""
    if type(items[-1]) is not c_ast.InitList:
        _fill_parts(items, sizes, start, cells)
        return
    braced = items.pop()
    if not braced.exprs:
        raise unsupported("an empty initialiser", braced.coord, "write {0}")
    inner = braced.exprs[::-1]
    _fill_parts(inner, sizes, start, cells)
    if inner:
        raise SourceError("too many values in this initialiser", inner[-1].coord)


def _fill_parts(items: list[Any], sizes: tuple[int, ...], start: int, cells: Cells) -> None:
    if not sizes:
        if type(items[-1]) is c_ast.InitList:
            raise SourceError("too many braces around this value", items[-1].coord)
        cells.append((start, items.pop()))
        return
    stride, row = prod(sizes[1:]), 0
    while items and (row < sizes[0] or not sizes[0]):
        _fill(items, sizes[1:], start + row * stride, cells)
        row += 1
