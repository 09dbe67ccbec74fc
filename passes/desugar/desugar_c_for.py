"""C's `for`."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoCFor, NoUpto


@rewrite(NoUpto, NoCFor)
def desugar_c_for(loop: s.For) -> s.Stmt:
    """for (a; p; e) s  =>  { a; while p do (s; e) }
    for (a; ; e) s   =>  { a; loop s; e end }
    """
    trip = loop.body if loop.step is None else (s.Block(loop.body), s.Eval(loop.step))
    return s.Block((*loop.start, s.Loop(trip) if loop.test is None else s.While(loop.test, trip)))
