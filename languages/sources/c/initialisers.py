"""Which cell each expression of an initialiser belongs to."""

from collections.abc import Callable
from itertools import accumulate
from operator import mul
from typing import Any

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.c.types import Object
from stagewise.languages.sources.limits import DATA_BYTES

Cells = list[tuple[int | None, Any]]


def lay_out(
    initialiser: Any, declared: Object, index: Callable[[Any], int]
) -> tuple[Object, Cells]:
    """The type with its first size known, and the (position, expression) pairs in order.

    An expression that a later one overrides, as 1 is in `{1, [0] = 2}`, must still be checked. It
    comes last, with no position. `index` gives the value of a designator.
    """
    if type(initialiser) is not c_ast.InitList:
        if not declared.sizes:
            return declared, [(0, initialiser)]
        if type(initialiser) is c_ast.Constant and initialiser.type == "string":
            raise unsupported("a string literal as an initialiser", initialiser.coord)
        raise SourceError("the initialiser of an array needs braces", initialiser.coord)
    is_open = declared.sizes[:1] == (0,)
    layout = _Layout((DATA_BYTES, *declared.sizes[1:]) if is_open else declared.sizes, index)
    layout.fill(initialiser, 0, 0)
    if is_open and not layout.end:
        raise SourceError("an array cannot be empty", initialiser.coord)
    if is_open:
        declared = declared._replace(sizes=(-(-layout.end // layout.spans[1]), *declared.sizes[1:]))
    return declared, layout.cells()


class _Layout:
    """At depth 0 lies the whole object, at depth 1 its rows, and at the last depth its cells."""

    def __init__(self, sizes: tuple[int, ...], index: Callable[[Any], int]) -> None:
        self.sizes, self.index = sizes, index
        # How many cells a part has at each depth: [6, 3, 1] for `int a[2][3]`.
        self.spans = [*accumulate(reversed(sizes), mul, initial=1)][::-1]
        self.given: list[tuple[int, Any]] = []  # each expression with its cell, as written
        # Braces reset the whole part that they fill: in `{[0][1] = 5, [0] = {7}}` the 5 is lost.
        # `cleared[size][first cell]` is the length that `given` had when that part was last reset.
        self.cleared: dict[int, dict[int, int]] = {}
        self.end = 0  # one past the last cell that has been given a value

    def fill(self, braced: Any, depth: int, start: int) -> None:
        """A value takes the next cell, and braces take the largest part that starts there."""
        last, limit, at = len(self.sizes), start + self.spans[depth], start
        if start < self.end:  # a designator has gone back, and these braces override all of a part
            self.cleared.setdefault(self.spans[depth], {})[start] = len(self.given)
        for item in braced.exprs:
            inner = depth + 1
            if type(item) is c_ast.NamedInitializer:
                (at, inner), item = self.designated(item.name, depth, start), item.expr
            if at >= limit:
                raise SourceError("too many values in this initialiser", item.coord)
            if type(item) is not c_ast.InitList:
                self.given.append((at, item))
                inner = last
            elif inner > last:
                raise SourceError("too many braces around this value", item.coord)
            else:
                inner = next(n for n in range(inner, last + 1) if at % self.spans[n] == 0)
                self.fill(item, inner, at)
            at += self.spans[inner]
            self.end = max(self.end, at)

    def cells(self) -> Cells:
        """A cell keeps its last expression, unless later braces cleared a part around it."""
        latest = {at: n for n, (at, _) in enumerate(self.given)}
        kept = {
            n
            for at, n in latest.items()
            if all(n >= parts.get(at - at % size, 0) for size, parts in self.cleared.items())
        }
        overridden = [(None, e) for n, (_, e) in enumerate(self.given) if n not in kept]
        return [*sorted(self.given[n] for n in kept), *overridden]

    def designated(self, designators: list[Any], depth: int, at: int) -> tuple[int, int]:
        """The first cell of the part that `[i][j]` names, and its depth."""
        for each in designators:
            if type(each) is not c_ast.ArrayDesignator or depth == len(self.sizes):
                raise SourceError("this designator has no array to choose from", each.coord)
            if not 0 <= (n := self.index(each.expr)) < self.sizes[depth]:
                raise SourceError(f"the designator [{n}] is outside the array", each.coord)
            depth += 1
            at += n * self.spans[depth]
        return at, depth
