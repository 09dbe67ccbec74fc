"""What changed between two listings, in time n log n. `difflib` can take n squared, or worse."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

Line = tuple[str, Hashable]  # its text, and a hint such as its origin, to tell equal texts apart
Pair = tuple[int, int]


def changes(old: Sequence[Line], new: Sequence[Line]) -> list[tuple[int, int, int, int]]:
    """The start and end of each stretch of `old`, and of the stretch of `new` in its place."""
    found, i, j = [], 0, 0
    for anchor in [*_anchors(old, new), (len(old), len(new))]:
        for a, b in [*_matches(old, new, (i, j), anchor), anchor]:
            if (a, b) != (i, j):
                found.append((i, a, j, b))
            i, j = a + 1, b + 1
    return found


def _anchors(old: Sequence[Line], new: Sequence[Line]) -> list[Pair]:
    """The most lines that occur once on each side and keep their order, by patience sorting."""
    in_old, in_new = Counter(old), Counter(new)
    place = {line: j for j, line in enumerate(new)}
    tops: list[Pair] = []
    below: dict[Pair, list[Pair]] = {}
    for i, line in enumerate(old):
        if in_old[line] == in_new[line] == 1:
            pair = i, place[line]
            pile = bisect_left(tops, pair[1], key=lambda top: top[1])
            below[pair] = [tops[pile - 1]] if pile else []
            tops[pile : pile + 1] = [pair]
    chain = tops[-1:]
    for pair in chain:
        chain += below[pair]
    return chain[::-1]


def _matches(old: Sequence[Line], new: Sequence[Line], start: Pair, end: Pair) -> Iterator[Pair]:
    """Advance on both sides until one reaches a text that the other has passed, and start again."""
    i, j = start
    passed_old: dict[str, int] = {}
    passed_new: dict[str, int] = {}
    while i < end[0] or j < end[1]:
        text = None
        if i < end[0]:
            passed_old.setdefault(text := old[i][0], i)
        if j < end[1]:
            passed_new.setdefault(new[j][0], j)
            text = text if text in passed_new else new[j][0]
        if text in passed_old and text in passed_new:
            i, j = passed_old[text], passed_new[text]
            yield i, j
            passed_old, passed_new = {}, {}
        i, j = i + 1, j + 1
