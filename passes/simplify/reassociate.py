"""Folding by associativity."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.languages.operators import BINARY, MEANINGS, RANGES, Arithmetic, Operator, wrap

Trees = Core | Linear

# The associative operators.
UNIT = {op: m.unit for op, m in MEANINGS.items() if m.swapped == op and m.unit is not None}


@rewrite(Trees, Trees, optional=True)
def reassociate(e: s.Binary, *, arithmetic: Arithmetic = "wrap32") -> s.Expr:
    """1 + x + 2          =>  x + 3
    (x + 1) - (y + 5)  =>  (x - y) - 4

    Constants move outward until they meet. The other operands keep their order. The second rule
    is unsound where overflow traps, since `x - y` is a value that the program never computed.
    """
    family: Operator = "+" if e.op == "-" else e.op
    if family not in UNIT:
        return e
    low, high = RANGES[arithmetic]
    match e:
        case s.Binary("+" | "-", s.Binary("-", s.Const(j), term), s.Const(k)):
            k = BINARY[e.op](j, k)
            return s.Binary("-", s.Const(k), term) if low <= k <= high else e
    (x, j), (y, k) = _split(e.left, family), _split(e.right, family)
    if (x is None or x is e.left) and (y is None or y is e.right):
        return e  # no constant lies deeper than it must
    if not low <= (k := BINARY[e.op](j, k)) <= high:
        return e
    if x and y:
        return _join(family, s.Binary(e.op, x, y), k) if arithmetic == "wrap32" else e
    if y and e.op == "-":
        return s.Binary("-", s.Const(k), y)
    return _join(family, x or y or e, k)


def _split(e: s.Expr, family: Operator) -> tuple[s.Expr | None, int]:
    """What is not constant in `e`, and its constant."""
    match e:
        case s.Const(k):
            return None, k
        case s.Binary(op, x, s.Const(k)) | s.Binary(op, s.Const(k), x) if op == family:
            return x, k
        case s.Binary("-", x, s.Const(k)) if family == "+":
            return x, wrap(-k)
    return e, UNIT[family]


def _join(family: Operator, x: s.Expr, k: int) -> s.Expr:
    if k == UNIT[family]:
        return x
    if family == "+" and k < 0:
        return s.Binary("-", x, s.Const(wrap(-k)))
    return s.Binary(family, x, s.Const(k))
