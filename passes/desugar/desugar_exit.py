"""`exit` leaves by a label."""

from stagewise import fresh, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NamedJumps, NoContinue


@transform(NoContinue, NamedJumps)
def desugar_exit(program: s.Program) -> s.Program:
    """loop ... exit ... end  =>  L: loop ... leave L ... end"""
    return _label(program)


@rule
def _label(loop: s.Loop) -> s.Stmt:
    loop = _label.children(loop)
    if not loop.contains(s.Exit):
        return loop
    label = fresh("exit")
    return s.Labelled(label, (_leave(loop, label),))


@rule
def _leave(_: s.Exit, label: str) -> s.Stmt:
    return s.Leave(label)
