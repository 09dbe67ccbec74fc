from stagewise import rewrite

from .stages import Exact, Typed, is_mixed
from .syntax import FLOAT, INT, Binary, Expr, ToFloat


@rewrite(Typed, Exact)
def insert_conversions(e: Binary) -> Expr:
    """n + 2.5  =>  float(n) + 2.5"""
    return e.replace(left=as_float(e.left), right=as_float(e.right)) if is_mixed(e) else e


def as_float(e: Expr) -> Expr:
    return ToFloat(e, type=FLOAT) if e.type == INT else e
