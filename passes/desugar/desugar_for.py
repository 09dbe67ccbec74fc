"""Toy's `for`."""

from stagewise import fresh, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoTimes, Uncounted


@rewrite(NoTimes, Uncounted)
def desugar_for(loop: s.ForTo) -> s.Body:
    """for i := a to b do s  =>  n := a; last := b;
                              if n <= last then
                                L: (i := n; s; if n < last then (n := n + 1; redo L))

    `n` never passes `last`, so the loop ends even if that is the largest word.
    """
    n, last, label = s.Var(fresh("n")), s.Var(fresh("last")), fresh("for")
    again = s.Assign(n, s.Binary("+", n, s.Const(1))), s.Redo(label)
    trip = s.Assign(loop.counter, n), *loop.body, s.If(s.Binary("<", n, last), again)
    return (
        s.Assign(n, loop.first),
        s.Assign(last, loop.last),
        s.If(s.Binary("<=", n, last), (s.Labelled(label, trip),)),
    )
