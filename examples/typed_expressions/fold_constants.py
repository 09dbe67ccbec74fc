from stagewise import rewrite

from .interpreter import evaluate
from .stages import Tuples
from .syntax import Binary, Const, Expr, If, Item, ToFloat, Tuple


@rewrite(Tuples, Tuples, optional=True)
def fold_constants(e: Binary | ToFloat | If | Item) -> Expr:
    """1 + 2  =>  3        if true then a else b  =>  a        (a, b)[1]  =>  b

    `x + 0.0` stays, since it is not `x` when that is -0.0.
    """
    match e:
        case Binary(_, Const(), Const()) | ToFloat(Const()):
            return Const(evaluate(e, {}), type=e.type)
        case If(Const(truth), then, orelse):
            return then if truth else orelse
        case Item(Tuple(items), index):
            return items[index]
    return e
