"""What the readers of assembly text have alike: its lines, its version, and their complaints."""

import re
from collections.abc import Iterator

from stagewise import SourceError, Span
from stagewise.framework.stages.characters import named
from stagewise.text import normalise

END_OF_LINE = "the end of the line"


def numbered_lines(text: str, comment: str = "$") -> Iterator[tuple[int, str]]:
    """The lines of a text with their numbers, found lazily so that an early error costs little.

    Blank lines are left out, and so are those that start with the pattern `comment`.
    """
    text, number = normalise(text), 1
    for line in re.finditer(rf"(?:[ \t\n]*\n|[ \t]*+(?:{comment}).*+)*+(.*)", text):
        number += text.count("\n", line.start(), line.start(1))
        if line[1]:
            yield number, line[1]


def check_version(found: int, readable: int, at: Span) -> None:
    if found != readable:
        raise SourceError(f"this is version {found}; only {readable} can be read", at)


def mismatch(expected: str, text: str, at: Span) -> SourceError:
    """`text` is the token or character that stands there, and is empty at the end of the line."""
    found = repr(text[:40]) if text else END_OF_LINE
    if len(text) == 1 and not text.isascii():
        found = named(text)
    return SourceError(f"expected {expected}, but found {found}", at)
