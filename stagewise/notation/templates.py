"""The text of a form, such as `"{name}({args, ...})"`, taken apart."""

import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from stagewise.framework import SchemaError


class Break(NamedTuple):
    """The end of a line, and the indentation of the next."""

    indent: int
    blank: bool  # whether an empty line comes between


class Hole(NamedTuple):
    """`{name}`, `{name, ...}`, `{name: item}` or `{name: item, ...}`."""

    name: str  # empty for the next part of an item
    item: "Template | None"
    separator: "Template | None"
    starts_line: bool


class Option(NamedTuple):
    """`{name?inside}`"""

    name: str
    inside: "Template"


class Pin(NamedTuple):
    """`{name=value}`"""

    name: str
    value: str


Template = tuple[str | Break | Hole | Option | Pin, ...]

_PLAIN = re.compile(r"(?P<name>\w*)(?:(?P<separator>[^{}:?=]*)\.\.\.)?")
_ITEMS = re.compile(r"(?s)(?P<name>\w*): ?(?P<item>.*?)(?:(?P<separator>[\s,;|]*)\.\.\.)?")
_MARKED = re.compile(r"(?s)(\w+)([?=])(.*)")
_PIECE = re.compile(r"[ \t]*\n\s*|[{}]|[^{}\n]*[^{}\s]|[^{}\n]+")


def template(text: str) -> Template:
    """A text that opens with a line break loses its margin, so it can be written as a block."""
    if text.startswith("\n"):
        text = textwrap.dedent(text).strip()
    return _Reader(text, margin=0).parts(text)


class _Reader:
    def __init__(self, text: str, margin: int) -> None:
        self.margin = self.indent = margin
        self.starts_line = "\n" in text

    def parts(self, text: str) -> Template:
        parts: list[str | Break | Hole | Option | Pin] = []
        for piece in _pieces(text):
            if piece.startswith("{"):
                parts += self.braces(piece[1:-1])
            elif "\n" in piece:
                self.indent, self.starts_line = len(piece.rpartition("\n")[2]), True
                parts.append(Break(max(self.indent - self.margin, 0), piece.count("\n") > 1))
            else:
                self.starts_line = False
                parts.append(piece)
        return tuple(parts)

    def braces(self, inside: str) -> Template:
        if marked := _MARKED.fullmatch(inside):
            name, mark, rest = marked.groups()
            return (Pin(name, rest) if mark == "=" else Option(name, self.parts(rest)),)
        starts_line, self.starts_line = self.starts_line, False
        if hole := _PLAIN.fullmatch(inside) or _ITEMS.fullmatch(inside):
            item, separator = self.nested(hole.groupdict().get("item")), hole["separator"]
            return (Hole(hole["name"], item, self.nested(separator), starts_line),)
        return ("{", *self.parts(inside), "}")

    def nested(self, text: str | None) -> Template | None:
        return None if text is None else _Reader(text, self.indent).parts(text)


def _pieces(text: str) -> Iterator[str]:
    """Runs of text, line breaks, and outermost pairs of braces with all that they hold."""
    depth = start = 0
    for piece in _PIECE.finditer(text):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth < 0:
            break
        if depth == 0:
            yield text[start : piece.end()]
            start = piece.end()
    if depth:
        raise SchemaError("its braces do not match")
