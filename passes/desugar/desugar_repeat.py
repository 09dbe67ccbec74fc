"""`repeat`."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoRepeat, Uncounted


@rewrite(Uncounted, NoRepeat)
def desugar_repeat(loop: s.Repeat) -> s.Stmt:
    """repeat s until p  =>  do s while not p"""
    return s.DoWhile(loop.body, s.Not(loop.until))
