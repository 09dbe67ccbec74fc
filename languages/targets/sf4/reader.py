"""The text of SF4 assembly, to its tree.

In a text that states its version, `;` starts a comment. In one that does not, it separates
statements, as it does in the Toy notes.
"""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import NoReturn, TypeVar

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import SourceWarning, suggestion
from stagewise.languages.targets.assembly_text import (
    END_OF_LINE,
    check_version,
    mismatch,
    numbered_lines,
)
from stagewise.languages.targets.quoting import PLAIN_NAME, QUOTED, name_from_bytes, unquote
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.layout import size
from stagewise.languages.targets.sf4.listing import REGISTER, VERSION
from stagewise.languages.targets.sf4.verifier import SIZED, UNSIZED, faults

T = TypeVar("T")
_Item = i.Instruction | i.Datum

_LABEL = rf"(?!(?:{REGISTER})(?![A-Za-z0-9_.])){PLAIN_NAME}|{QUOTED}"
_END = r"(?=;|//|$)"  # of a statement
_CHARACTER = r"""'(?:(?!['\\])[ -~]|\\[nt0'"\\])'"""
_ESCAPES = {r"\n": "\n", r"\t": "\t", r"\0": "\0"}
_SIZES: tuple[i.Size, ...] = ("l", "b")
_MNEMONICS: Mapping[str, tuple[i.Op, i.Size]] = {
    **{op + size: (op, size) for op in SIZED for size in _SIZES},
    **{op: (op, "") for op in UNSIZED},
    **{f"jump{op[1:]}": (op, "") for op in i.CONDITIONS},
}
# Matches where a statement could start.
_CODE = rf"(?=(?:{_LABEL})[ \t]*:|(?i:long|byte|space|{'|'.join(_MNEMONICS)})\b)"
_PRINT_NUMBER = i.Label("__printnumber")  # the notes' other name for `printnumb`
_NOT_A_COMMENT = (
    "this does not run, since after 'version' a ';' starts a comment: to run it, give it a line of"
    " its own or leave out 'version'; to keep it as a comment, write '//' for the ';'"
)
_NOT_CODE = "with no 'version' line, ';' separates instructions and '//' starts a comment"


def read_listing(text: str) -> i.Assembly:
    """Well-formed assembly, or `SourceError`."""
    written = (line for line in _lines(text, comment=";|//") if not line.is_over())
    first, reader = next(written, None), _Reader()
    if first is None:
        raise SourceError(f"expected 'version {VERSION}', but the text is empty", Span(1, 1))
    if first.take(r"version(?![A-Za-z_.]|[0-9]*[ \t]*:)"):
        span = first.span
        check_version(first.integer(), VERSION, span)
        reader.comment(first)
        for line in written:
            reader.comment(line, after=reader.statement(line))
    else:
        for line in _lines(text, comment="//"):
            reader.statements(line)
    program = reader.program()
    if reader.commented:
        reader.warn_of_commented_code(program)
    for node, reason in faults(program):
        raise SourceError(reason, reader.places[id(node)])
    return program


class _Line:
    """A line, and how much of it has been read."""

    def __init__(self, text: str, number: int) -> None:
        self.text, self.number, self.position = text, number, 0
        self.take("")

    def is_over(self) -> bool:
        return self.take(_END) is not None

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
        items = [] if self.is_over() else [read()]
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

    def character(self) -> int | None:
        quoted = self.take(_CHARACTER)
        return None if quoted is None else ord(_ESCAPES.get(quoted[1:-1], quoted[-2]))

    def constant(self) -> i.Number:
        code = self.character()
        return self.value("a number, a character or a label") if code is None else code

    def characters(self) -> bytes:
        if quoted := self.take(QUOTED):
            return unquote(quoted)
        span, code = self.span, self.character()
        byte = self.integer("a number or a string") if code is None else code
        if not 0 <= byte <= 255:
            raise SourceError(f"{byte} does not fit a byte", span)
        return bytes([byte])

    # operand = "%" constant | register | value
    #         | "(sp)+" | "(sp)" [integer] | "(" register ")" [value]
    def operand(self) -> i.Operand:
        if self.take("%"):
            return i.Immediate(self.constant())
        if self.take(r"r(?=[0-9]+(?![A-Za-z0-9_.]))"):
            return i.Register(self.integer())
        if not self.take(r"\("):
            return i.Direct(self.value("an operand"))
        register = self.integer() if self.need("sp|r(?=[0-9])", "a register") == "r" else None
        self.need(r"\)", "')'")
        is_bare = self.is_over() or self.take("(?=,)") is not None
        if register is not None:
            return i.Indirect(register, 0 if is_bare else self.value())
        return i.Popped() if self.take(r"\+") else i.Stacked(0 if is_bare else self.integer())


def _lines(text: str, comment: str) -> Iterator[_Line]:
    return (_Line(line, number) for number, line in numbered_lines(text, comment))


class _Reader:
    def __init__(self) -> None:
        self.data: list[i.Datum | i.Label] = []
        self.code: list[i.Instruction | i.Label] = []
        self.labels: list[i.Label] = []  # they belong to whatever comes next
        self.places: dict[int, Span] = {}  # where each node stands in this text, by its id
        self.commented: list[tuple[_Item | i.Label, Span]] = []  # comments that parse as code
        self.source_line: int | None = None

    # line = statement {";" statement} ["//" comment]
    def statements(self, line: _Line) -> None:
        if line.take("(?=;)") is not None:
            raise SourceError(f"a line cannot start with ';': {_NOT_CODE}", line.span)
        self.statement(line)
        while line.take(";"):
            try:
                self.statement(line)
            except SourceError as error:
                raise SourceError(f"{error.message} ({_NOT_CODE})", error.span) from None

    # line = statement [(";" | "//") comment]
    def comment(self, line: _Line, after: _Item | None = None) -> None:
        """Read a line's comment, and record any code in it, for `warn_of_commented_code`.

        The author may have meant `;` as a separator, as in `pushl %1; call f`.
        """
        line.need(_END, END_OF_LINE)
        is_dead = isinstance(after, i.Instruction) and after.op in ("jump", "return", "stop")
        while line.take("(?:(?!//)[^;])*;"):
            if line.take(_CODE) is None:
                continue
            span, trial = line.span, _Reader()
            with suppress(SourceError):
                item = trial.statement(line)
                if isinstance(item, i.Datum) and isinstance(after, i.Datum):
                    self.commented += [(item, span)] if size(item) else []
                elif not (is_dead and trial.code == [item]):
                    self.commented += [(each, span) for each in trial.program().code]

    # statement = {label ":"} [word [operands]]
    def statement(self, line: _Line) -> _Item | None:
        while True:
            span, label = line.span, line.take(rf"(?:{_LABEL})(?=[ \t]*:)")
            if label is None:
                break
            line.take(":")
            self.labels.append(i.Label(_name(label)))
            self.places[id(self.labels[-1])] = span
        item = None if line.is_over() else self.item(line)
        line.need(_END, END_OF_LINE)
        if isinstance(item, i.Instruction):
            self.add(self.code, item, span)
        elif item is not None:
            self.add(self.data, item, span)
        return item

    def item(self, line: _Line) -> _Item | None:
        span, word = line.span, line.need(PLAIN_NAME, "an instruction").lower()
        if word == "line":
            self.source_line = line.integer()
            return None
        if word == "long":
            return i.Longs(line.many(line.constant))
        if word == "byte":
            return i.Bytes(b"".join(line.many(line.characters)))
        if word == "space":
            return i.Space(line.integer())
        if word not in _MNEMONICS:
            raise SourceError(f"there is no instruction {word}{suggestion(word, _MNEMONICS)}", span)
        operands = line.many(line.operand) or (i.Immediate(0),) * (word == "return")
        return i.Instruction(*_MNEMONICS[word], operands, span=self.blamed(span))

    def program(self) -> i.Assembly:
        code = (*self.code, *self.labels)
        if _PRINT_NUMBER not in (*self.data, *code):
            code = tuple(map(_with_printnumb, code))
        return i.Assembly(tuple(self.data), code)

    def warn_of_commented_code(self, program: i.Assembly) -> None:
        """Warn of the first comment that is valid code.

        A comment such as `jump back` counts as prose, unless the program has a label `back`.
        """
        data = [each for each, _ in self.commented if isinstance(each, i.Datum)]
        code = [each for each, _ in self.commented if not isinstance(each, i.Datum)]
        whole = i.Assembly((*program.data, *data), (*program.code, *code))
        prose = {id(node) for node, _ in faults(whole)}
        for item, span in self.commented:
            if id(item) not in prose and not isinstance(item, i.Label):
                warnings.warn(SourceWarning(_NOT_A_COMMENT, span), stacklevel=3)
                return

    def blamed(self, span: Span) -> Span | None:
        """What a trap reports: the latest `line`, or else the place in this text."""
        if self.source_line is None:
            return span
        return Span(self.source_line, 1) if self.source_line > 0 else None

    def add(self, section: list[T | i.Label], item: T, span: Span) -> None:
        section += [*self.labels, item]
        self.labels, self.places[id(item)] = [], span


def _with_printnumb(item: i.Instruction | i.Label) -> i.Instruction | i.Label:
    match item:
        case i.Instruction("call", _, (i.Direct(name),)) if name == _PRINT_NUMBER.name:
            return item.replace(operands=(i.Direct("printnumb"),))
    return item


def _name(label: str) -> str:
    return name_from_bytes(unquote(label)) if label.startswith('"') else label
