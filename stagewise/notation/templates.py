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

_PLAIN = re.compile(r"(?P<name>\w*+)(?:(?![:?=])(?P<separator>[^{}]*)\.\.\.)?")
# An item ends with its last hole and the brackets that close there.
_ITEMS = re.compile(r"(?s)(?P<name>\w*): ?(?P<item>.*\}[)\]]*+)(?P<separator>.*)\.\.\.")
_ITEM = re.compile(r"(?s)(?P<name>\w*): ?(?P<item>.*\}.*)")
_MARKED = re.compile(r"(?s)(\w+)([?=])(.*)")
_TEXT = re.compile(r"[ \t]*\n\s*|[^{}\n]*[^{}\s]|[^{}\n]+")


def template(text: str) -> Template:
    """A text that opens with a line break loses its margin, so it can be written as a block."""
    if text.startswith("\n"):
        text = textwrap.dedent(text).strip()
    return _Lines(margin=0, starts_line="\n" in text).parts(text)


class _Lines:
    """Follows the lines of a form or an item. An item's lines count from that of its hole."""

    def __init__(self, margin: int, starts_line: bool) -> None:
        self.margin = self.indent = margin
        self.starts_line = starts_line

    def parts(self, text: str) -> Template:
        parts: list[str | Break | Hole | Option | Pin] = []
        for piece in _pieces(text):
            if piece.startswith("{") and piece.endswith("}"):
                parts.append(self.hole(piece[1:-1]))
            elif "\n" in piece:
                self.indent, self.starts_line = len(piece.rpartition("\n")[2]), True
                parts.append(Break(max(self.indent - self.margin, 0), piece.count("\n") > 1))
            else:
                self.starts_line = False
                parts.append(piece)
        return tuple(parts)

    def hole(self, inside: str) -> Hole | Option | Pin:
        if marked := _MARKED.fullmatch(inside):
            name, mark, rest = marked.groups()
            return Pin(name, rest) if mark == "=" else Option(name, self.parts(rest))
        starts_line, self.starts_line = self.starts_line, False
        hole = _PLAIN.fullmatch(inside) or _ITEMS.fullmatch(inside) or _ITEM.fullmatch(inside)
        if not hole:
            raise SchemaError(
                f"{{{inside}}} is no hole such as {{name}}, {{name, ...}}, {{name: {{}} = {{}}}} "
                "or {name?text}; write a brace itself as {{ or }}"
            )
        item, separator = (self.nested(hole.groupdict().get(key)) for key in ("item", "separator"))
        return Hole(hole["name"], item, separator, starts_line)

    def nested(self, text: str | None) -> Template | None:
        return None if text is None else _Lines(self.indent, "\n" in text).parts(text)


def _pieces(text: str) -> Iterator[str]:
    """Runs of text, line breaks, the braces for `{{` and `}}`, and whole outermost holes."""
    closers: list[str] = []
    start = at = 0
    while at < len(text):
        if plain := _TEXT.match(text, at):
            at = plain.end()
        elif text[at] == "{":
            closers.append("}}" if text.startswith("{{", at) else "}")
            at += len(closers[-1])
        elif closers and text.startswith(closers[-1], at):
            at += len(closers.pop())
        else:
            break
        if "}" not in closers:
            yield {"{{": "{", "}}": "}"}.get(text[start:at], text[start:at])
            start = at
    if closers or at < len(text):
        raise SchemaError("its braces do not match; write a brace itself as {{ or }}")
