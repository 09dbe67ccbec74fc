"""Constant folding, and the identities of arithmetic."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.languages.operators import BINARY, MEANINGS, NEGATED, RANGES, UNARY, Arithmetic
from stagewise.passes.analyses.effects import can_drop

Trees = Core | Linear

# `x op k` is the given constant.
ABSORBING = {("*", 0): 0, ("&", 0): 0, ("|", -1): -1, ("%", 1): 0, ("%", -1): 0}


@rewrite(Trees, Trees, optional=True)
def fold(e: s.Binary | s.Unary | s.Not | s.Checked, *, arithmetic: Arithmetic = "wrap32") -> s.Expr:
    """2 * 3        =>  6
    x + 0        =>  x
    x * 0        =>  0, unless `x` has an effect
    2 * x        =>  x * 2
    not (a < b)  =>  a >= b

    A division by zero stays, and so does a result that the target's words cannot hold.
    """
    match e:
        case s.Binary(op, s.Const(a), s.Const(b)):
            return e if b == 0 and MEANINGS[op].traps else _fitting(BINARY[op](a, b), e, arithmetic)
        case s.Binary(_, _, s.Const(k)):
            return _identity(e, k)
        case s.Binary("-", s.Const(0), x):
            return s.Unary("-", x)
        case s.Binary(op, s.Const(k) as constant, x) if swapped := MEANINGS[op].swapped:
            return _identity(s.Binary(swapped, x, constant), k)
        case s.Unary(sign, s.Const(a)):
            return _fitting(UNARY[sign](a), e, arithmetic)
        case s.Unary(outer, s.Unary(inner, x)) if outer == inner:
            return x
        case s.Not(operand):
            return _negation(operand) or e
        case s.Checked(s.Const(a) as constant, low, high) if low <= a <= high:
            return constant
    return e


def _fitting(value: int, otherwise: s.Expr, arithmetic: Arithmetic) -> s.Expr:
    low, high = RANGES[arithmetic]
    return s.Const(value) if low <= value <= high else otherwise


def _identity(e: s.Binary, k: int) -> s.Expr:
    op, x = e.op, e.left
    if MEANINGS[op].unit == k:
        return x
    if (op, k) in ABSORBING and can_drop(x):
        return s.Const(ABSORBING[op, k])
    if op in ("*", "/") and k == -1:
        return s.Unary("-", x)
    if op in ("==", "!=") and k in (0, 1) and (opposite := _negation(x)):
        return x if BINARY[op](1, k) else opposite
    return e


def _negation(e: s.Expr) -> s.Expr | None:
    """`not e` at no extra cost, if `e` is a constant, a relation or a negation."""
    match e:
        case s.Const(value):
            return s.Const(int(value == 0))
        case s.Binary(op, a, b) if op in NEGATED:
            return s.Binary(NEGATED[op], a, b)
        case s.Not(operand):
            return s.Binary("!=", operand, s.FALSE)
    return None
