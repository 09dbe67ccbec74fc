"""The bit operations that are arithmetic by a power of two."""

from stagewise.languages.syntax import Binary, Const
from stagewise.languages.targets.csc488.instructions import LARGEST


def power_of(e: Binary) -> int | None:
    """What `e` multiplies by, divides by or takes the modulus of, if that fits in a word."""
    match e:
        case Binary("<<" | ">>", _, Const(count)):
            power = 1 << (count & 31)
        case Binary("&", _, Const(mask)) if mask >= 0 and mask & (mask + 1) == 0:
            power = mask + 1
        case _:
            return None
    return power if power <= LARGEST else None
