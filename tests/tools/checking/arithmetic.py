"""A user's own stages, with an interpreter that knows nothing of meters."""

from stagewise import Language, Node, rewrite


class Expr(Node): ...


class Num(Expr):
    value: int


class Add(Expr):
    left: Expr
    right: Expr


class Sub(Expr):
    left: Expr
    right: Expr


class Div(Expr):
    left: Expr
    right: Expr


class Neg(Expr):
    operand: Expr


class Spin(Expr): ...


def evaluate(e):
    match e:
        case Num(n):
            return n
        case Add(a, b):
            return evaluate(a) + evaluate(b)
        case Sub(a, b):
            return evaluate(a) - evaluate(b)
        case Div(a, b):
            return evaluate(a) / evaluate(b)
        case Neg(a):
            return -evaluate(a)
    while isinstance(e, Spin):
        pass
    raise NotImplementedError


Full = Language("Full", Expr, [Num, Add, Sub, Div, Neg], interpreter=evaluate)
NoSub = Full.extend("NoSub", remove=[Sub])


@rewrite(Full, NoSub)
def remove_sub(e: Sub):
    return Add(e.left, Neg(e.right))


@rewrite(Full, NoSub, name="remove-sub")
def wrong_sub(e: Sub):
    return Add(Neg(e.left), e.right)


@rewrite(NoSub, NoSub)
def fold_neg(e: Neg):
    return Num(-e.operand.value) if isinstance(e.operand, Num) else e
