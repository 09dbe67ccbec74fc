"""Words as Python expressions that have no effect, for the machines that translate to Python.

Python's integers do not wrap, and wrapping after each operator is slow. So a `Value` carries the
range of its expression. If that lies within a word the value is exact; otherwise only its low 32
bits are right. A chain such as `a * b + c` is thus wrapped once, at its end, and `(a & 255) + 1`
never.
"""

from typing import NamedTuple

from stagewise.languages.operators import LARGEST, NEGATED, SMALLEST

# CPython compares integers fastest when they have one 30-bit digit.
_DIGIT = (1 << 30) - 1
_WIDEST = 1 << 64


class Value(NamedTuple):
    text: str
    low: int = SMALLEST
    high: int = LARGEST
    depth: int = 0  # how deep its operators nest; at 0 it is cheap enough to be written twice


def constant(n: int) -> Value:
    return Value(f"{n:d}", n, n)


def word(value: Value) -> Value:
    """The value wrapped to a signed 32-bit word, unless its range shows that it is one already."""
    text, low, high, depth = value
    if low >= SMALLEST and high <= LARGEST:
        return value
    above = f"{-_DIGIT} <= " if low < SMALLEST else ""
    below = f" <= {_DIGIT}" if high > LARGEST else ""
    wrapped = f"(w + {-SMALLEST} & 0xFFFFFFFF) - {-SMALLEST}"
    return Value(f"(w if {above}(w := {text}){below} else {wrapped})", depth=depth + 1)


def test(op: str, a: Value, b: Value) -> str:
    return f"{word(a).text} {op} {word(b).text}"


def unary(op: str, a: Value) -> Value:
    return binary("-", constant(0 if op == "-" else -1), a)


def binary(op: str, a: Value, b: Value) -> Value:
    """For `/` and `%`, the operands must be exact and cheap, and `b` must not be 0."""
    depth = max(a.depth, b.depth) + 1
    if op in NEGATED:
        return Value(f"(1 if {test(op, a, b)} else 0)", 0, 1, depth)
    if op in ("/", "%"):
        plain, signed = ("//", "quotient") if op == "/" else ("%", "remainder")
        x, y = a.text, b.text
        return Value(f"({x} {plain} {y} if {x} >= 0 < {y} else {signed}({x}, {y}))", depth=depth)
    if op in ("<<", ">>"):
        a = word(a) if op == ">>" else a
        b = constant(b.low & 31) if b.low == b.high else Value(f"({b.text} & 31)", 0, 31)
    low, high = _range(op, a, b)
    result = Value(f"({a.text} {op} {b.text})", low, high, depth)
    return result if low > -_WIDEST and high < _WIDEST else word(result)


def _range(op: str, a: Value, b: Value) -> tuple[int, int]:
    if op == "+":
        return a.low + b.low, a.high + b.high
    if op == "-":
        return a.low - b.high, a.high - b.low
    if op in ("*", "<<", ">>"):
        corners = [
            x * y if op == "*" else x << y if op == "<<" else x >> y
            for x in (a.low, a.high)
            for y in (b.low, b.high)
        ]
        return min(corners), max(corners)
    if op == "&" and (masks := [each.high for each in (a, b) if each.low >= 0]):
        return 0, min(masks)
    bound = 1 << max(a.high, b.high, ~a.low, ~b.low, 0).bit_length()
    return -bound, bound - 1
