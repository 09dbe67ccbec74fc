"""The cells of a heat map, for the page and the figure alike."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from stagewise.experiment.summary import change


class Shade(NamedTuple):
    text: str  # empty where there is nothing to say
    depth: float  # from -1, the deepest red, to 1, the deepest blue


Shades = dict[str, dict[str, Shade]]  # by pass, then by program


def shades_of_ratios(ratios: Mapping[str, Mapping[str, float]], blue_above: bool = True) -> Shades:
    """Depth goes by the root of the logarithm, so that one large change leaves the rest visible."""
    most = max([0.05, *(abs(math.log(r)) for row in ratios.values() for r in row.values())])

    def shade(ratio: float) -> Shade:
        depth = math.sqrt(abs(math.log(ratio)) / most)
        return Shade(change(ratio) * (ratio != 1), depth if (ratio > 1) == blue_above else -depth)

    return {name: {p: shade(ratio) for p, ratio in row.items()} for name, row in ratios.items()}


def shades_of_counts(counts: Mapping[str, Mapping[str, int]]) -> Shades:
    most = math.log1p(max([10, *(count for row in counts.values() for count in row.values())]))
    return {
        name: {p: Shade(str(count or ""), math.log1p(count) / most) for p, count in row.items()}
        for name, row in counts.items()
    }
