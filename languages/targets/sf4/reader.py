"""The text of SF4 assembly, to its tree."""

import re
from collections.abc import Callable, Mapping
from typing import NoReturn, TypeVar

from stagewise import SourceError, Span
from stagewise.framework.errors import suggestion
from stagewise.languages.targets.assembly_text import (
    END_OF_LINE,
    check_version,
    mismatch,
    numbered_lines,
)
from stagewise.languages.targets.quoting import PLAIN_NAME, QUOTED, name_from_bytes, unquote
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.listing import REGISTER, VERSION
from stagewise.languages.targets.sf4.verifier import SIZED, UNSIZED, faults

T = TypeVar("T")

_LABEL = rf"(?!(?:{REGISTER})(?![A-Za-z0-9_.])){PLAIN_NAME}|{QUOTED}"
_END = r"(?:;.*)?$"
_SIZES: tuple[i.Size, ...] = ("l", "b")
_MNEMONICS: Mapping[str, tuple[i.Op, i.Size]] = {
    **{op + size: (op, size) for op in SIZED for size in _SIZES},
    **{op: (op, "") for op in UNSIZED},
}


def read_listing(text: str) -> i.Assembly:
    """Well-formed assembly, or `SourceError`."""
    reader = _Reader()
    for number, line in numbered_lines(text):
        reader.line(_Line(line, number))
    if not reader.has_version:
        raise SourceError(f"expected 'version {VERSION}', but the text is empty", Span(1, 1))
    program = i.Assembly(tuple(reader.data), (*reader.code, *reader.labels))
    for node, reason in faults(program):
        raise SourceError(reason, reader.places[id(node)])
    return program


class _Line:
    """A line, and how much of it has been read."""

    def __init__(self, text: str, number: int) -> None:
        self.text, self.number, self.position = text, number, 0
        self.take("")

    @property
    def span(self) -> Span:
        return Span(self.number, self.position + 1)

    def take(self, pattern: str) -> str | None:
        found = re.compile(rf"({pattern})[ \t\xa0]*").match(self.text, self.position)
        if found is None:
            return None
        self.position = found.end()
        return found[1]

    def need(self, pattern: str, what: str) -> str:
        found = self.take(pattern)
        return self.fail(what) if found is None else found

    def fail(self, what: str) -> NoReturn:
        raise mismatch(what, self.text[self.position : self.position + 1], self.span)

    def many(self, read: Callable[[], T]) -> tuple[T, ...]:
        items = [] if self.take(_END) is not None else [read()]
        while items and self.take(","):
            items.append(read())
        return tuple(items)

    def integer(self, what: str = "a number") -> int:
        span, digits = self.span, self.need("-?[0-9]+", what)
        if len(digits) > 20:
            raise SourceError("this number does not fit a long", span)
        return int(digits)

    def value(self, what: str = "a number or a label") -> i.Number:
        label = self.take(_LABEL)
        return self.integer(what) if label is None else _name(label)

    def characters(self) -> bytes:
        if quoted := self.take(QUOTED):
            return unquote(quoted)
        span, byte = self.span, self.integer("a number or a string")
        if not 0 <= byte <= 255:
            raise SourceError(f"{byte} does not fit a byte", span)
        return bytes([byte])

    # operand = "%" value | register | "(sp)+" | "(sp)" [integer] | "(" register ")" [value] | value
    def operand(self) -> i.Operand:
        if self.take("%"):
            return i.Immediate(self.value())
        if self.take(r"r(?=[0-9]+(?![A-Za-z0-9_.]))"):
            return i.Register(self.integer())
        if not self.take(r"\("):
            return i.Direct(self.value("an operand"))
        register = self.integer() if self.need("sp|r(?=[0-9])", "a register") == "r" else None
        self.need(r"\)", "')'")
        is_bare = self.take("(?=[,;]|$)") is not None
        if register is not None:
            return i.Indirect(register, 0 if is_bare else self.value())
        return i.Popped() if self.take(r"\+") else i.Stacked(0 if is_bare else self.integer())


class _Reader:
    def __init__(self) -> None:
        self.data: list[i.Datum | i.Label] = []
        self.code: list[i.Instruction | i.Label] = []
        self.labels: list[i.Label] = []  # they belong to whatever comes next
        self.places: dict[int, Span] = {}  # in this text, by the id of a node
        self.has_version = False
        self.source_line: int | None = None

    # line = {label ":"} [word [operands]] [";" comment]
    def line(self, line: _Line) -> None:
        if not self.has_version and line.take(_END) is None:
            self.version(line)
        else:
            while True:
                span, label = line.span, line.take(rf"(?:{_LABEL})(?=[ \t]*:)")
                if label is None:
                    break
                line.take(":")
                self.labels.append(i.Label(_name(label)))
                self.places[id(self.labels[-1])] = span
            if line.take(_END) is None:
                self.statement(line)
        line.need(_END, END_OF_LINE)

    def version(self, line: _Line) -> None:
        line.need("version", f"'version {VERSION}'")
        span, version = line.span, line.integer()
        check_version(version, VERSION, span)
        self.has_version = True

    def statement(self, line: _Line) -> None:
        span, word = line.span, line.need(PLAIN_NAME, "an instruction").lower()
        if word == "line":
            self.source_line = line.integer()
        elif word == "long":
            self.add(self.data, i.Longs(line.many(line.value)), span)
        elif word == "byte":
            self.add(self.data, i.Bytes(b"".join(line.many(line.characters))), span)
        elif word == "space":
            self.add(self.data, i.Space(line.integer()), span)
        elif word in _MNEMONICS:
            operands = line.many(line.operand) or (i.Immediate(0),) * (word == "return")
            op, size = _MNEMONICS[word]
            self.add(self.code, i.Instruction(op, size, operands, span=self.blamed(span)), span)
        else:
            raise SourceError(f"there is no instruction {word}{suggestion(word, _MNEMONICS)}", span)

    def blamed(self, span: Span) -> Span | None:
        """What a trap reports: the latest `line`, or else the place in this text."""
        if self.source_line is None:
            return span
        return Span(self.source_line, 1) if self.source_line > 0 else None

    def add(self, section: list[T | i.Label], item: T, span: Span) -> None:
        section += [*self.labels, item]
        self.labels, self.places[id(item)] = [], span


def _name(label: str) -> str:
    return name_from_bytes(unquote(label)) if label.startswith('"') else label
