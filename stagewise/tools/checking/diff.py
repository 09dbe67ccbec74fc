"""The difference between two dumps, short enough to read whatever their size."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

CONTEXT = 2  # lines around a change
WINDOW = 1000  # lines that are matched, from the first difference on: matching is quadratic
LONGEST_RUN = 24  # lines removed, or added, in one place
LONGEST = 80  # lines in all
WIDEST = 120  # characters


def diff(before: str, after: str) -> list[str]:
    """Lines in the manner of a unified diff. One that only moved in or out has not changed."""
    old, new = before.splitlines(), after.splitlines()
    a, b = [_essence(line) for line in old], [_essence(line) for line in new]
    if a == b:
        a, b = old, new
    start = max(0, _common(a, b) - CONTEXT)
    rest = max(0, _common(a[start:][::-1], b[start:][::-1]) - CONTEXT)
    a, b = a[start : len(a) - rest], b[start : len(b) - rest]
    old, new = old[start:], new[start:]
    lines = []
    for hunk in SequenceMatcher(None, a[:WINDOW], b[:WINDOW]).get_grouped_opcodes(CONTEXT):
        lines.append(f"@@ -{start + hunk[0][1] + 1} +{start + hunk[0][3] + 1} @@")
        for tag, i, end_i, j, end_j in hunk:
            if tag == "equal":
                lines += _marked(" ", new[j:end_j])
            else:
                lines += [*_marked("-", old[i:end_i]), *_marked("+", new[j:end_j])]
    is_cut = len(lines) > LONGEST or max(len(a), len(b)) > WINDOW
    return lines[:LONGEST] + ["(there are more changes)"] * is_cut


def _essence(line: str) -> str:
    """A line without the indentation and the brackets that it has only for its neighbours' sake."""
    return line.lstrip(" [").rstrip(")]}")


def _common(a: Sequence[str], b: Sequence[str]) -> int:
    pairs = enumerate(zip(a, b, strict=False))
    return next((i for i, (x, y) in pairs if x != y), min(len(a), len(b)))


def _marked(sign: str, lines: Sequence[str]) -> Iterator[str]:
    for line in lines[:LONGEST_RUN]:
        yield sign + line[:WIDEST] + "..." * (len(line) > WIDEST)
    if len(lines) > LONGEST_RUN:
        yield f"{sign} ({len(lines) - LONGEST_RUN:,} more lines)"
