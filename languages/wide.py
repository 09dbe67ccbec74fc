"""What 64-bit integers, floats and characters mean, and how they are written and read."""

import math
import re
import struct

LEAST, MOST = -(1 << 63), (1 << 63) - 1

# Bril prints a float with an exponent if its rounded log10 is at least 10 or at most -10. That
# holds from HUGE up and from TINY down. Rounding is why they are not exactly 1e10 and 1e-10.
HUGE, TINY = 9999999999.99998, 1.000000000000002e-10
PLACES = 17  # after the point

FLOAT = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"

_LONG, _DOUBLE = struct.Struct("<q"), struct.Struct("<d")


def wrap(n: int) -> int:
    return n if LEAST <= n <= MOST else ((n - LEAST) & 0xFFFFFFFFFFFFFFFF) + LEAST


def quotient(a: int, b: int) -> int:
    """Rounds toward zero, or raises `ZeroDivisionError`."""
    return wrap(a // b) if (a < 0) == (b < 0) else -(-a // b)


def ratio(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def bits_of(x: float) -> int:
    return int(_LONG.unpack(_DOUBLE.pack(x))[0])


def float_of(bits: int) -> float:
    return float(_DOUBLE.unpack(_LONG.pack(bits))[0])


def is_character(code: int) -> bool:
    return 0 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF


def float_text(x: float) -> str:
    """A float as Bril prints it. A tie in the last place rounds away from zero."""
    from decimal import ROUND_HALF_UP, Context, Decimal  # slow to load

    if not math.isfinite(x):
        return "NaN" if math.isnan(x) else "Infinity" if x > 0 else "-Infinity"
    if x == 0 or TINY < abs(x) < HUGE:
        return f"{Context(40, ROUND_HALF_UP).quantize(Decimal(x), Decimal(f'1e-{PLACES}')):f}"
    return f"{Context(PLACES + 1, ROUND_HALF_UP).plus(Decimal(x)):.{PLACES}e}"


def argument(type: str, word: str) -> int | bool | float | str | None:
    """The value of a word of the command line as an `int`, `bool`, `float` or `char`, if any."""
    if type == "int":
        found = re.fullmatch(r"([-+]?)0*([0-9]{1,19})", word)
        return n if found and LEAST <= (n := int(found[1] + found[2])) <= MOST else None
    if type == "float":
        return float(word) if re.fullmatch(FLOAT, word) else None
    if type == "char":
        return word if len(word) == 1 and word != "\0" and is_character(ord(word)) else None
    return {"true": True, "false": False}.get(word)
