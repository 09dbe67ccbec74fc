"""Arithmetic on intervals of words. A result that may wrap around may be any word."""

from stagewise.languages.operators import LARGEST, NEGATED, SMALLEST, quotient

Interval = tuple[int, int]  # inclusive, and empty if the first is the greater

WORD: Interval = SMALLEST, LARGEST
TRUTH: Interval = 0, 1


def meet(a: Interval, b: Interval) -> Interval:
    return a[0] if a[0] > b[0] else b[0], a[1] if a[1] < b[1] else b[1]


def hull(a: Interval, b: Interval) -> Interval:
    return a[0] if a[0] < b[0] else b[0], a[1] if a[1] > b[1] else b[1]


def operate(op: str, x: Interval, y: Interval) -> Interval:
    """An interval that holds `a op b` for every `a` in `x` and `b` in `y`, unless that traps."""
    (a, b), (c, d) = x, y
    match op:
        case "+":
            return _fitting(a + c, b + d)
        case "-":
            return _fitting(a - d, b - c)
        case "*":
            products = a * c, a * d, b * c, b * d
            return _fitting(min(products), max(products))
        case "/" if 0 < c <= d:
            return min(quotient(a, c), quotient(a, d)), max(quotient(b, c), quotient(b, d))
        case "%":
            most = max(abs(c), abs(d), 1) - 1
            return max(min(a, 0), -most), min(max(b, 0), most)
        case "&" if a >= 0 or c >= 0:
            return 0, min(b if a >= 0 else LARGEST, d if c >= 0 else LARGEST)
        case "|" | "^" if a >= 0 and c >= 0:
            return 0, (1 << max(b, d).bit_length()) - 1
        case "<<" if 0 <= c <= d < 32:
            return operate("*", x, (1 << c, 1 << d))
        case ">>" if 0 <= c <= d < 32:
            return min(a >> c, a >> d), max(b >> c, b >> d)
    return TRUTH if op in NEGATED else WORD


def satisfying(x: Interval, relation: str, y: Interval) -> Interval:
    """The part of `x` that can stand in a relation to some word of `y`."""
    (a, b), (c, d) = x, y
    match relation:
        case "<":
            return a, min(b, d - 1)
        case "<=":
            return a, min(b, d)
        case ">":
            return max(a, c + 1), b
        case ">=":
            return max(a, c), b
        case "==":
            return meet(x, y)
    return (a + (a == c), b - (b == c)) if c == d else x


def _fitting(low: int, high: int) -> Interval:
    return (low, high) if low >= SMALLEST and high <= LARGEST else WORD
