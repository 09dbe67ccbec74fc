"""A jump on constants goes one way."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.operators import BINARY


@rewrite(Linear, Linear, optional=True)
def decide_branches(jump: s.Branch | s.JumpTable) -> s.Stmt | s.Body:
    """if 1 < 2 goto L           =>  goto L
    if 2 < 1 goto L           =>  skip
    table 2 of 1: L, 2: M ...  =>  goto M
    """
    match jump:
        case s.Branch(op, s.Const(a), s.Const(b), label):
            return s.Goto(label) if BINARY[op](a, b) else ()
        case s.JumpTable(s.Const(k), cases, default):
            return s.Goto(dict(cases).get(k, default))
    return jump
