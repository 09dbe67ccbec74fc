"""Files as people save them: any usual encoding, and any line ending."""

import codecs
import io
from collections.abc import Iterable, Iterator
from typing import IO

from stagewise.framework import SourceError, Span

CHARACTERS = 16_000_000  # in a program
_PIECE = 1 << 20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text:
    """The normalised text of a file, in pieces, so that a huge one need not be held whole.

    Every sequence of bytes has a text. A piece ends with a line, unless that is very long.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        start = file.read(4096)
        self._start = len(codecs.BOM_UTF8) * start.startswith(codecs.BOM_UTF8)
        wide = next((name for mark, name in _MARKS if start.startswith(mark)), _unmarked(start))
        self._encoding = wide or next(filter(self._is_valid, ("utf-8", "cp1252", "latin-1")))

    def __iter__(self) -> Iterator[str]:
        self._file.seek(self._start)
        text = io.TextIOWrapper(self._file, self._encoding, "replace")
        try:
            yield (text.read(_PIECE) + text.readline(_PIECE)).removeprefix("\ufeff")
            while piece := text.read(_PIECE):
                yield piece + text.readline(_PIECE)
        finally:
            if not text.closed:
                text.detach()  # or it would close the file

    def _is_valid(self, encoding: str) -> bool:
        self._file.seek(self._start)
        try:
            for _ in codecs.iterdecode(iter(lambda: self._file.read(_PIECE), b""), encoding):
                pass
        except UnicodeDecodeError:
            return False
        return True


def joined(pieces: Iterable[str], enough: float = float("inf")) -> str:
    """The whole text, or a start of it that is longer than `enough`."""
    text = ""
    for piece in pieces:
        text += piece  # this grows in place, where `join` would hold the text twice
        if len(text) > enough:
            break
    return text


def decode(data: bytes) -> str:
    return joined(Text(io.BytesIO(data)))


def normalise(text: str) -> str:
    """The text with no byte-order mark, and with LF at the end of each line."""
    text = text.removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def check_size(text: str) -> None:
    """Refuse a text at its first character past the limit."""
    if len(text) > CHARACTERS:
        line = text.count("\n", 0, CHARACTERS) + 1
        column = CHARACTERS - text.rfind("\n", 0, CHARACTERS)
        message = f"the program is too long: the limit is {CHARACTERS:,} characters"
        raise SourceError(message, at=Span(line, column))


def _unmarked(start: bytes) -> str | None:
    """UTF-16 with no mark shows itself by the zero byte in every ASCII character."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) <= len(start) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
