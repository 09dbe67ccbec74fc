"""`continue` leaves the body of its loop by a label."""

from stagewise import fresh, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoBreak, NoContinue

Continuable = s.While | s.DoWhile | s.Repeat | s.ForUpto | s.For


@transform(NoBreak, NoContinue)
def desugar_continue(program: s.Program) -> s.Program:
    """while p do (... continue ...)  =>  while p do L: (... leave L ...)"""
    return _label(program) if program.contains(s.Continue) else program


@rule
def _label(loop: Continuable) -> s.Stmt:
    loop = _label.children(loop)
    if not loop.contains(s.Continue):
        return loop
    label = fresh("continue")
    return loop.replace(body=(s.Labelled(label, _leave(loop.body, label)),))


@rule
def _leave(_: s.Continue, label: str) -> s.Stmt:
    return s.Leave(label)
