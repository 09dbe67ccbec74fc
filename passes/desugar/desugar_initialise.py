"""The initialiser of a local array."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import Elements, NoInitialise


@rewrite(Elements, NoInitialise)
def desugar_initialise(stmt: s.Initialise) -> list[s.Stmt]:
    """a = {x, y}  =>  a[0] := x; a[1] := y"""
    return [s.Assign(s.Element(stmt.array, s.Const(at)), value) for at, value in stmt.values]
