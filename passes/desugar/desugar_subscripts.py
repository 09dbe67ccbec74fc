"""Arrays get one dimension that starts at 0."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import Elements
from stagewise.passes.analyses.variables import declared
from stagewise.passes.desugar._offsets import checked, plus, times
from stagewise.passes.desugar._overtaking import EagerChecks


@transform(EagerChecks, Elements)
def desugar_subscripts(program: s.Program) -> s.Program:
    """a[i, j]  =>  a[(check(i, 1..m) - 1) * n + (check(j, 1..n) - 1)], where `a` is m by n

    A constant within its bounds needs no check.
    """
    arrays = {name: each for name, each in declared(program).items() if each.bounds}
    return _row_major(program, arrays) if arrays else program


@rule
def _row_major(node: s.Index | s.Variable, arrays: dict[str, s.Variable]) -> s.Place | s.Variable:
    if isinstance(node, s.Variable):
        return node.replace(bounds=((0, s.cells(node) - 1),)) if node.bounds else node
    position: s.Expr = s.Const(0)
    for subscript, (low, high) in zip(node.subscripts, arrays[node.array].bounds, strict=True):
        offset = plus(checked(_row_major(subscript, arrays), low, high), s.Const(-low))
        position = plus(times(position, high - low + 1), offset)
    return s.Element(node.array, position)
