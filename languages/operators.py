"""What each operator means, on 32-bit words."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, cast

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


class Meaning(NamedTuple):
    apply: Callable[[int, int], int]
    swapped: Operator | None = None  # `a op b` is `b swapped a`: `>` for `<`, and `+` for `+`
    negated: Relation | None = None  # `a negated b` is `not (a op b)`
    # `a op unit` is `a`. Each commutative operator with a unit is also associative.
    unit: int | None = None
    overflows: bool = False  # whether operands within ±32767 can give a result outside that range
    traps: bool = False  # when `b` is 0


MEANINGS: Mapping[Operator, Meaning] = {
    "+": Meaning(lambda a, b: wrap(a + b), swapped="+", unit=0, overflows=True),
    "-": Meaning(lambda a, b: wrap(a - b), unit=0, overflows=True),
    "*": Meaning(lambda a, b: wrap(a * b), swapped="*", unit=1, overflows=True),
    "/": Meaning(quotient, unit=1, traps=True),
    "%": Meaning(remainder, traps=True),
    "&": Meaning(lambda a, b: a & b, swapped="&", unit=-1, overflows=True),
    "|": Meaning(lambda a, b: a | b, swapped="|", unit=0, overflows=True),
    "^": Meaning(lambda a, b: a ^ b, swapped="^", unit=0, overflows=True),
    "<<": Meaning(lambda a, b: wrap(a << (b & 31)), unit=0, overflows=True),
    ">>": Meaning(lambda a, b: a >> (b & 31), unit=0),
    "==": Meaning(lambda a, b: 1 if a == b else 0, swapped="==", negated="!="),
    "!=": Meaning(lambda a, b: 1 if a != b else 0, swapped="!=", negated="=="),
    "<": Meaning(lambda a, b: 1 if a < b else 0, swapped=">", negated=">="),
    "<=": Meaning(lambda a, b: 1 if a <= b else 0, swapped=">=", negated=">"),
    ">": Meaning(lambda a, b: 1 if a > b else 0, swapped="<", negated="<="),
    ">=": Meaning(lambda a, b: 1 if a >= b else 0, swapped="<=", negated="<"),
}
UNARY: Mapping[UnaryOperator, Callable[[int], int]] = {"-": lambda a: wrap(-a), "~": lambda a: ~a}

# Single columns of MEANINGS. NEGATED and SWAPPED hold only the relations, while MIRRORED also has
# the commutative operators.
BINARY: Mapping[Operator, Callable[[int, int], int]] = {op: m.apply for op, m in MEANINGS.items()}
UNITS = {op: m.unit for op, m in MEANINGS.items() if m.unit is not None}
MIRRORED = {op: m.swapped for op, m in MEANINGS.items() if m.swapped}
NEGATED: Mapping[str, Relation] = {op: m.negated for op, m in MEANINGS.items() if m.negated}
SWAPPED = cast(Mapping[str, Relation], {op: m.swapped for op, m in MEANINGS.items() if m.negated})
