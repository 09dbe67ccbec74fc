"""The places and values of tokens."""

import re
from collections.abc import Mapping

from lark import Token

from stagewise import SourceError, Span
from stagewise.languages.operators import LARGEST


def span(token: Token) -> Span:
    return Span(token.line or 1, token.column or 1, token.end_line or 0, token.end_column or 0)


def quoted(word: str) -> str:
    """A word of the program as a message shows it, cut short if it is long."""
    return repr(word[:37] + "..." if len(word) > 40 else str(word))


def number(token: Token, largest: int = LARGEST) -> int:
    digits = token.lstrip("0") or "0"
    if len(digits) > 10 or int(digits) > largest:  # `int` refuses thousands of digits
        message = f"the number {quoted(token)} is too large: the limit is {largest}"
        raise SourceError(message, at=span(token))
    return int(digits)


def string(token: Token, escapes: Mapping[str, str] | None = None) -> bytes:
    """What stands between the quotes, in UTF-8. With no `escapes`, a backslash is itself."""

    def at(offset: int) -> Span:
        return Span(span(token).line, span(token).column + 1 + offset)

    text = token[1:-1]
    if stray := re.search("[\ud800-\udfff]", text):
        raise SourceError(f"U+{ord(stray[0]):04X} is not a character", at=at(stray.start()))
    if escapes is None:
        return text.encode()

    known = re.match(rf"(?:[^\\]++|\\[{re.escape(''.join(escapes))}])*+", text)
    if known and (end := known.end()) < len(text):
        listed = " ".join(f"\\{letter}" for letter in escapes)
        message = f"unknown escape: a backslash before {text[end + 1]!r}; the escapes are {listed}"
        raise SourceError(message, at=at(end))
    return re.sub(r"\\(.)", lambda escape: escapes[escape[1]], text).encode()
