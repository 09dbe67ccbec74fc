"""Dijkstra's guarded loop."""

from stagewise import fresh, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoLoop, OneLoop
from stagewise.languages.effects import can_drop
from stagewise.passes.desugar._temporaries import temporary


@rewrite(NoLoop, OneLoop)
def desugar_do_od(loop: s.DoOd) -> s.Stmt:
    """do p: a; q: b od  =>  L: if p then (a; redo L) else if q then (b; redo L)

    Every guard must be evaluated, so if a later one has an effect they all go into temporaries.
    """
    label, tests = fresh("do"), [guard.test for guard in loop.guards]
    steps: list[s.Stmt] = []
    if not all(map(can_drop, tests[1:])):
        tests = [temporary(test, steps) for test in tests]
    chain: s.Body = ()
    for test, guard in reversed([*zip(tests, loop.guards, strict=True)]):
        chain = (s.If(test, (*guard.body, s.Redo(label)), chain, span=guard.span),)
    return s.Labelled(label, (*steps, *chain))
