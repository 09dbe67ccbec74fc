"""The loop with no test."""

from stagewise import fresh, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoLoop, TestFirst


@rewrite(TestFirst, NoLoop)
def desugar_loop(loop: s.Loop) -> s.Stmt:
    """loop s end  =>  L: (s; redo L)"""
    label = fresh("loop")
    return s.Labelled(label, (*loop.body, s.Redo(label)))
