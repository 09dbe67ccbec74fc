"""The type and the meaning of each operation on values."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from stagewise.languages import operators, wide

# The sign by which Flat and the rewrite rules spell each operation.
SIGNS: Mapping[str, operators.Operator] = {
    "add": "+", "sub": "-", "mul": "*", "div": "/", "rem": "%",
    "and": "&", "or": "|", "xor": "^", "shl": "<<", "shr": ">>",
    "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
}  # fmt: skip
NAMES: Mapping[str, Any] = {sign: op for op, sign in SIGNS.items()}

# `b SWAPPED[op] a` is `a op b`. `a NEGATED[op] b` is `not (a op b)`, except for floats, where a NaN
# makes both `a < b` and `a >= b` false.
SWAPPED: Mapping[str, Any] = {NAMES[a]: NAMES[b] for a, b in operators.MIRRORED.items()}
NEGATED: Mapping[str, Any] = {NAMES[a]: NAMES[b] for a, b in operators.NEGATED.items()}

# Both give a value that may only be copied. `undef` is Bril's own instruction, and `unset` stands
# for a variable that nothing has assigned yet.
UNDEFINED = ("undef", "unset")
RANGES = {"i32": (operators.SMALLEST, operators.LARGEST), "i64": (wide.LEAST, wide.MOST)}


class Meaning(NamedTuple):
    result: str
    apply: Callable[..., Any]  # it may raise `ArithmeticError`


def _character(code: int) -> int:
    if not wide.is_character(code):
        raise OverflowError
    return code


def _long(apply: Callable[[int, int], int]) -> Meaning:
    return Meaning("i64", lambda a, b: wide.wrap(apply(a, b)))


_PLAIN = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}

# By the operation, and the types of its operands.
MEANINGS: Mapping[tuple[str, ...], Meaning] = {
    **{(op, "i32", "i32"): Meaning("i32", operators.BINARY[x]) for op, x in SIGNS.items()},
    **{(op, "i64", "i64"): _long(apply) for op, apply in _PLAIN.items()},
    **{(op, "f64", "f64"): Meaning("f64", apply) for op, apply in _PLAIN.items()},
    **{
        (op, type, type): Meaning("bool", getattr(operator, op))
        for op in NEGATED
        for type in ("i32", "i64", "f64", "char")
    },
    ("div", "i64", "i64"): Meaning("i64", wide.quotient),
    ("div", "f64", "f64"): Meaning("f64", wide.ratio),
    ("and", "bool", "bool"): Meaning("bool", operator.and_),
    ("or", "bool", "bool"): Meaning("bool", operator.or_),
    ("not", "bool"): Meaning("bool", operator.not_),
    ("widen", "bool"): Meaning("i32", int),
    ("float2bits", "f64"): Meaning("i64", wide.bits_of),
    ("bits2float", "i64"): Meaning("f64", wide.float_of),
    ("char2int", "char"): Meaning("i64", int),
    ("int2char", "i64"): Meaning("char", _character),
}


def key_of(op: str, args: Sequence[str]) -> tuple[str, ...]:
    """A key that is the same for `add a b` and `add b a`, and for `lt a b` and `gt b a`."""
    return (SWAPPED[op], args[1], args[0]) if op in SWAPPED and args[0] > args[1] else (op, *args)


def evaluated(op: str, type: str, values: list[Any]) -> Any:
    """Fold an operation whose operands are constants of one type.

    The result is `None` if the operation would trap, or if Bril leaves its value open, as it does
    the bits of a NaN.
    """
    if op == "copy":
        return values[0]
    meaning = MEANINGS.get((op, *[type] * len(values)))
    try:
        is_open = op == "float2bits" and values[0] != values[0]
        return None if meaning is None or is_open else meaning.apply(*values)
    except ArithmeticError:
        return None
