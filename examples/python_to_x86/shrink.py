from stagewise import rewrite

from .stages import Conditionals, Python
from .syntax import And, Const, Expr, IfExp, Not, Or


@rewrite(Python, Conditionals)
def shrink(e: Not | And | Or) -> Expr:
    """not p    =>  0 if p else 1
    p and q  =>  q if p else 0
    p or q   =>  1 if p else q
    """
    match e:
        case Not(p):
            return IfExp(p, Const(0), Const(1))
        case And(p, q):
            return IfExp(p, q, Const(0))
        case Or(p, q):
            return IfExp(p, Const(1), q)
