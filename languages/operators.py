"""What each operator means, on 32-bit words."""

from collections.abc import Callable, Mapping
from typing import Literal

__all__ = [
    "BINARY", "NEGATED", "SWAPPED", "UNARY", "Arithmetic", "Operator", "Relation", "UnaryOperator",
    "wrap",
]  # fmt: skip

Relation = Literal["==", "!=", "<", "<=", ">", ">="]
Operator = Literal["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", Relation]
UnaryOperator = Literal["-", "~"]

SMALLEST, LARGEST = -(1 << 31), (1 << 31) - 1

# The arithmetic of a target: 32-bit words that wrap, or words within ±32767 that trap on overflow.
Arithmetic = Literal["wrap32", "trap16"]
RANGES: Mapping[Arithmetic, tuple[int, int]] = {
    "wrap32": (SMALLEST, LARGEST),
    "trap16": (-32767, 32767),
}


def wrap(n: int) -> int:
    return n if SMALLEST <= n <= LARGEST else ((n - SMALLEST) & 0xFFFFFFFF) + SMALLEST


def quotient(a: int, b: int) -> int:
    """Rounds toward zero. Like `remainder`, it raises `ZeroDivisionError`."""
    return wrap(a // b) if (a < 0) == (b < 0) else -(-a // b)


def remainder(a: int, b: int) -> int:
    return a % b if (a < 0) == (b < 0) else -(-a % b)


BINARY: Mapping[Operator, Callable[[int, int], int]] = {
    "+": lambda a, b: wrap(a + b),
    "-": lambda a, b: wrap(a - b),
    "*": lambda a, b: wrap(a * b),
    "/": quotient,
    "%": remainder,
    "&": lambda a, b: a & b,
    "|": lambda a, b: a | b,
    "^": lambda a, b: a ^ b,
    "<<": lambda a, b: wrap(a << (b & 31)),
    ">>": lambda a, b: a >> (b & 31),
    "==": lambda a, b: 1 if a == b else 0,
    "!=": lambda a, b: 1 if a != b else 0,
    "<": lambda a, b: 1 if a < b else 0,
    "<=": lambda a, b: 1 if a <= b else 0,
    ">": lambda a, b: 1 if a > b else 0,
    ">=": lambda a, b: 1 if a >= b else 0,
}

UNARY: Mapping[UnaryOperator, Callable[[int], int]] = {
    "-": lambda a: wrap(-a),
    "~": lambda a: ~a,
}

# `a NEGATED[op] b` is `not (a op b)`, and `b SWAPPED[op] a` is `a op b`.
NEGATED: Mapping[str, Relation] = {
    "==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<",
}  # fmt: skip
SWAPPED: Mapping[str, Relation] = {
    "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=",
}  # fmt: skip
