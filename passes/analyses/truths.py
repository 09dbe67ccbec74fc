"""Which expressions give only 0 or 1."""

from collections.abc import Set

from stagewise.languages import syntax as s
from stagewise.languages.operators import NEGATED


def is_truth(e: s.Expr, names: Set[str] = frozenset()) -> bool:
    """`names` are the variables, arrays and procedures that are declared to give a truth."""
    match e:
        case s.Binary("&" | "|" | "^", a, b) | s.Cond(_, a, b):
            return is_truth(a, names) and is_truth(b, names)
        case s.Binary(op):
            return op in NEGATED
        case s.Const(value):
            return value in (0, 1)
        case s.Var(name) | s.Shared(name) | s.Index(name) | s.Element(name) | s.Call(name):
            return name in names
    return isinstance(e, s.Not | s.And | s.Or | s.Strict)


def truth(e: s.Expr) -> s.Expr:
    """`e != 0`, or just `e` where that is the same."""
    return e if is_truth(e) else s.Binary("!=", e, s.FALSE)
