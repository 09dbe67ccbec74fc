"""The spaces and line breaks of one way, once it is known which parts of its form are there."""

import re
from collections.abc import Iterator, Sequence

from stagewise.notation.templates import Break
from stagewise.notation.ways import Gap, Indent, Piece

Draft = Piece | Break | None  # `None` is where an empty list would be

_WORD = re.compile(r"\w\w")


def spaced(draft: Sequence[Draft]) -> tuple[Piece, ...]:
    """An empty line vanishes, and indentation becomes the start or the end of a block."""
    pieces: list[Piece] = []
    margins = [0]
    for start, line in _lines(draft):
        while start.indent < margins[-1]:
            margins.pop()
            pieces.append(Gap.DEDENT)
        if pieces:
            if start.blank:
                pieces.append(Gap.BLANK)
            if start.indent > margins[-1]:
                pieces.append(Indent(start.indent - margins[-1]))
                margins.append(start.indent)
            else:
                pieces.append(Gap.NEWLINE)
        pieces += line
    return (*pieces, *[Gap.DEDENT] * (len(margins) - 1))


def _lines(draft: Sequence[Draft]) -> Iterator[tuple[Break, list[Piece]]]:
    start = Break(0, False)
    line: list[Piece] = []
    owes_a_space = False  # an empty list takes one of the spaces beside it away
    for each in (*draft, start):
        last = line[-1] if line else None
        if each is None or isinstance(each, Break):
            line = line[:-1] if last is Gap.SPACE else line
        elif each is Gap.SPACE:
            if not owes_a_space and last not in (None, Gap.SPACE):
                line.append(each)
        elif isinstance(each, str) and isinstance(last, str) and _WORD.match(last[-1] + each):
            line[-1] = last + each
        elif each:
            line.append(each)
        owes_a_space = each is None and last is not Gap.SPACE
        if isinstance(each, Break):
            if line:
                yield start, line
            start, line = each, []
