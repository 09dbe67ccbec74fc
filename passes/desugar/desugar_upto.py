"""WHILE's `for`."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NamedJumps, NoUpto


@rewrite(NamedJumps, NoUpto)
def desugar_upto(loop: s.ForUpto) -> s.Body:
    """for i := a upto b do s  =>  i := a; while i <= b do (s; i := i + 1)"""
    i = loop.counter
    trip = s.Block(loop.body), s.Assign(i, s.Binary("+", i, s.Const(1)))
    return s.Assign(i, loop.first), s.While(s.Binary("<=", i, loop.last), trip)
