"""Compound assignment."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoIncrement, NoUpdate
from stagewise.passes.desugar._temporaries import after, pin


@rewrite(NoIncrement, NoUpdate)
def desugar_update(e: s.Update) -> s.Expr:
    """x += e     =>  x = x + e
    a[i] += e  =>  (t := i; a[t] = a[t] + e), where `i` has an effect or a check
    """
    steps: list[s.Stmt] = []
    place = pin(e.place, steps)
    return after(steps, s.Store(place, s.Binary(e.op, place, e.value)))
