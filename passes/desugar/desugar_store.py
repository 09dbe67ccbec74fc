"""The assignment that has a value."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoStore, NoUpdate
from stagewise.languages.effects import effects
from stagewise.passes.desugar._temporaries import after, pin


@rewrite(NoUpdate, NoStore)
def desugar_store(e: s.Store) -> s.Expr:
    """x = e     =>  (x := e; x)
    a[i] = e  =>  (t := i; a[t] := e; a[t]), where `i` has an effect or might change
    """
    steps: list[s.Stmt] = []
    place = pin(e.place, steps, later=effects(e))
    return after([*steps, s.Assign(place, e.value)], place)
