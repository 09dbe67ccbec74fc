"""Which lines differ between two texts, in near-linear time.

The fewest possible are marked, unless over `WINDOW` lines that occur in both texts lie between the
first change and the last. Such texts are matched in parts. `difflib` can take quadratic time, and
it takes a frequent line for junk.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

WINDOW = 5000  # lines that are matched at once, which takes the square of that in bits

Lines = Sequence[Hashable]
Pair = tuple[int, int]  # the two places of a line that stays


class Change(NamedTuple):
    """`new[new_start:new_end]` stands in the place of `old[old_start:old_end]`."""

    old_start: int
    old_end: int
    new_start: int
    new_end: int


def unified(
    old: Sequence[str], new: Sequence[str], context: int = 3, layout: bool = True
) -> Iterator[str]:
    """The hunks of a unified diff. With `layout` false, lines are compared `without_layout`."""
    hunks: list[list[Change]] = []
    for change in changes(old, new) if layout else changes(*without_layout(old, new)):
        if not hunks or change.new_start - hunks[-1][-1].new_end > 2 * context:
            hunks.append([])
        hunks[-1].append(change)
    for hunk in hunks:
        first, last = hunk[0], hunk[-1]
        above, below = min(context, first.new_start), min(context, len(new) - last.new_end)
        done, end = first.new_start - above, last.new_end + below
        yield f"@@ -{_range(first.old_start - above, last.old_end + below)} +{_range(done, end)} @@"
        for change in hunk:
            yield from (f" {line}" for line in new[done : change.new_start])
            yield from (f"-{line}" for line in old[change.old_start : change.old_end])
            yield from (f"+{line}" for line in new[change.new_start : change.new_end])
            done = change.new_end
        yield from (f" {line}" for line in new[done:end])


def without_layout(old: Sequence[str], new: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    """Both texts without the indentation and the outer brackets of each line.

    Those depend on a line's neighbours. If nothing else differs, the texts are given unchanged.
    """
    a, b = ([line.lstrip(" [").rstrip(")]}") for line in text] for text in (old, new))
    return (old, new) if a == b else (a, b)


def changes(old: Lines, new: Lines) -> list[Change]:
    """The stretches that differ, in order."""
    found, i, j = [], 0, 0
    for a, b in [*_gathered(_staying(old, new), old, new), (len(old), len(new))]:
        if (a, b) != (i, j):
            found.append(Change(i, a, j, b))
        i, j = a + 1, b + 1
    return found


def _range(start: int, end: int) -> str:
    return str(end) if end - start == 1 else f"{start + (end > start)},{end - start}"


def _staying(old: Lines, new: Lines) -> list[Pair]:
    """Only the lines that occur on both sides, between a common start and end, need a search."""
    start, old_end, new_end = 0, len(old), len(new)
    while start < min(old_end, new_end) and old[start] == new[start]:
        start += 1
    while start < min(old_end, new_end) and old[old_end - 1] == new[new_end - 1]:
        old_end, new_end = old_end - 1, new_end - 1
    shared = {*old[start:old_end]} & {*new[start:new_end]}
    in_old = [i for i in range(start, old_end) if old[i] in shared]
    in_new = [j for j in range(start, new_end) if new[j] in shared]
    a, b = [old[i] for i in in_old], [new[j] for j in in_new]
    # Windows lose their way at a long insertion, and anchors at a line that has moved far.
    pairs = max([*_by_windows(a, b)], [*_by_anchors(a, b)], key=len)
    return [
        *((i, i) for i in range(start)),
        *((in_old[i], in_new[j]) for i, j in pairs),
        *zip(range(old_end, len(old)), range(new_end, len(new)), strict=True),
    ]


def _gathered(pairs: list[Pair], old: Lines, new: Lines) -> list[Pair]:
    """Move a lone match down to the next match, if the lines allow, so that changes join up."""
    for n in reversed(range(len(pairs) - 1)):
        (i, j), (next_i, next_j) = pairs[n : n + 2]
        is_alone = (pairs[n - 1] if n else (-1, -1)) != (i - 1, j - 1)
        if is_alone and old[next_i - 1] == new[next_j - 1]:
            pairs[n] = next_i - 1, next_j - 1
    return pairs


def _by_anchors(old: Lines, new: Lines) -> Iterator[Pair]:
    i, j = 0, 0
    for a, b in [*_anchors(old, new), (len(old), len(new))]:
        yield from ((i + x, j + y) for x, y in _by_windows(old[i:a], new[j:b]))
        if a < len(old):
            yield a, b
        i, j = a + 1, b + 1


def _anchors(old: Lines, new: Lines) -> list[Pair]:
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


def _by_windows(old: Lines, new: Lines) -> Iterator[Pair]:
    """Only the first half of a window is trusted, since its end is matched without what follows."""
    i, j = 0, 0
    while i < len(old) and j < len(new):
        pairs = [*_longest_common(old[i : i + WINDOW], new[j : j + WINDOW])]
        if max(len(old) - i, len(new) - j) > WINDOW:
            pairs = [(x, y) for x, y in pairs if x + y < WINDOW] or pairs[:1]
        yield from ((i + x, j + y) for x, y in pairs)
        x, y = pairs[-1] if pairs else (WINDOW - 1, WINDOW - 1)
        i, j = i + x + 1, j + y + 1


def _longest_common(old: Lines, new: Lines) -> Iterator[Pair]:
    """A longest common subsequence, with each row of the usual table in the bits of one integer.

    The bit of `new[j]` in `spare[i]` says that `old[i:]` has as much in common with `new[j + 1:]`
    as with `new[j:]`.
    """
    places: dict[Hashable, int] = {}
    for bit, line in enumerate(reversed(new)):
        places[line] = places.get(line, 0) | 1 << bit
    spare = [ones := (1 << len(new)) - 1]
    for line in reversed(old):
        matched = spare[-1] & places.get(line, 0)
        spare.append((spare[-1] + matched | spare[-1] - matched) & ones)
    spare.reverse()
    i, j = 0, 0
    while i < len(old) and j < len(new):
        if old[i] == new[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif spare[i] >> (len(new) - 1 - j) & 1:
            j += 1
        else:
            i += 1
