"""`times`."""

from stagewise import fresh, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoCFor, NoTimes


@rewrite(NoCFor, NoTimes)
def desugar_times(loop: s.Times) -> s.Body:
    """times e do s  =>  n := e; while n > 0 do (s; n := n - 1)"""
    n = s.Var(fresh("n"))
    trip = *loop.body, s.Assign(n, s.Binary("-", n, s.Const(1)))
    return s.Assign(n, loop.count), s.While(s.Binary(">", n, s.Const(0)), trip)
