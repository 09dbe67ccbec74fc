"""The stages. They share one interpreter, which takes a function and its arguments."""

from collections.abc import Iterator

from stagewise import Language

from . import syntax as s
from .interpreter import run
from .notation import ANNOTATED, PLAIN


def is_mixed(e: s.Binary) -> bool:
    """Whether an int operand is to be used as a float."""
    types = (e.left.type, e.right.type)
    return s.INT in types and (s.FLOAT in types or e.operator == "/")


def mixtures(function: s.Function) -> Iterator[s.Binary]:
    return filter(is_mixed, function.walk(s.Binary))


Parsed = Language(
    "Parsed",
    entry=s.Function,
    productions=[s.Function, s.Scalar, s.Const, s.Var, s.Binary, s.If, s.Let, s.Record, s.Field],
    interpreter=run,
    notation=PLAIN,
)

Typed = Parsed.extend(
    "Typed", add=[s.RecordType], narrow={s.Expr: {"type": s.Type}}, notation=ANNOTATED
)

Exact = Typed.extend("Exact", add=[s.ToFloat], invariants={"no int is used as a float": mixtures})

Tuples = Exact.extend("Tuples", add=[s.Tuple, s.Item], remove=[s.Record, s.Field])
