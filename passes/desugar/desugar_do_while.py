"""`do ... while`."""

from stagewise import fresh, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoRepeat, TestFirst


@rewrite(NoRepeat, TestFirst)
def desugar_do_while(loop: s.DoWhile) -> s.Stmt:
    """do s while p  =>  L: (s; if p then redo L)"""
    label = fresh("do")
    return s.Labelled(label, (s.Block(loop.body), s.If(loop.test, (s.Redo(label),))))
