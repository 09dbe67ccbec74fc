"""Constants and inputs that lie where a rule is likely to break."""

from collections.abc import Sequence
from random import Random

from stagewise.languages.operators import LARGEST, SMALLEST, wrap
from stagewise.tools.checking.hints import Hints

COMMON = (0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 7, 8, 10, -1, -1, -2)
SHIFTS = (15, 16, 17, 24, 30, 31, 31, 32, 33)
ENDS = (LARGEST, LARGEST, SMALLEST, SMALLEST, LARGEST - 1, SMALLEST + 1)
SHORT = 100  # the largest value for a 16-bit machine, so that a product fits


def constant(random: Random, hints: Hints, earlier: Sequence[int], small: bool) -> int:
    pick, roll = random.choice, random.random()
    if roll < 0.15 and hints.numbers:
        n = pick(hints.numbers) + pick((0, 0, 0, 0, 1, -1))
    elif roll < 0.27 and earlier:
        n = pick((n := pick(earlier[-3:]), n, n + 1, n - 1, -n, 2 * n, 32 - n, ~n))
    elif roll < 0.75:
        n = pick(COMMON)
    else:
        n = _unusual(random)
    return _fitted(n, small)


def inputs(random: Random, indices: Sequence[bool], numbers: Sequence[int], small: bool) -> str:
    """One number for each read. `indices` marks reads of subscripts and counts, mostly kept small.

    Others are often derived from `numbers`, the constants in the code that the passes changed.
    """
    pick, wildness = random.choice, random.choice((0, 0.3, 0.6, 1, 1))
    made: list[int] = []
    for is_index in indices:
        if made and random.random() < 0.12:
            n = pick(made)
        elif random.random() >= wildness * (0.25 if is_index else 1):
            n = pick((0, 0, 1, 1, 2, 2, 3, 3, 4, 5, -1) if is_index else (0, 0, *range(-3, 8)))
        elif numbers and random.random() < 0.5:
            a, b = pick(numbers), pick(numbers)
            n = pick((a, a, a, -a, a * b, -a * b, a - b, LARGEST - a, LARGEST // (a or 1)))
            n += pick((0, 0, 1, -1))
        else:
            n = pick((_unusual(random), pick(ENDS), random.randrange(-40, 40), pick(SHIFTS)))
        made.append(_fitted(n, small))
    return " ".join([*map(str, made), "and more"])


def _unusual(random: Random) -> int:
    pick = random.choice
    power = (1 << random.randrange(2, 32)) + pick((0, 0, 0, -1, -1, 1))
    some = random.randrange(1 << pick((5, 8, 18, 31)))
    n = pick((power, power, some, pick(SHIFTS), pick(SHIFTS), pick(ENDS), pick((255, 256, 65536))))
    return -n if random.random() < 0.15 else n


def _fitted(n: int, small: bool) -> int:
    return n % SHORT if small and abs(n) > SHORT else wrap(n)
