"""What the printers share: lines, parentheses, strings, and the check that the result reads."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple, NoReturn

from stagewise import Node, SourceError
from stagewise.languages import syntax as s

_DEEPEST_INDENT = 30  # so that the text of a deep program stays linear in its size


class Page:
    """Source text, written from left to right."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self.depth = 0

    def write(self, text: str) -> None:
        self._pieces.append(text)

    def line(self, text: str = "") -> None:
        """Start a line, unless nothing is written yet."""
        if self._pieces:
            self.write("\n" + "  " * min(self.depth, _DEEPEST_INDENT))
        self.write(text)

    def gap(self, new_line: bool) -> None:
        if new_line:
            self.line()
        else:
            self.write(" ")

    def text(self, read: Callable[[str], s.Program]) -> str:
        """All that was written. It is read back, so that an invalid program raises `ValueError`."""
        text = "".join(self._pieces) + "\n"
        try:
            read(text)
        except SourceError as error:
            raise broken_rule(error) from error
        return text


class SemicolonPage(Page, ABC):
    """For a language that separates its statements, and whose `if` has no closing word."""

    opening: str
    closing: str

    @abstractmethod
    def statement(self, stmt: s.Stmt) -> None: ...

    @abstractmethod
    def written(self, body: s.Body) -> s.Body:
        """The statements to print for a body, where the reader makes two statements of one."""

    def statements(self, body: s.Body) -> None:
        for index, stmt in enumerate(self.written(body)):
            if index:
                self.write(";")
            self.line()
            self.statement(stmt)

    def block(self, body: s.Body, opening: str | None = None) -> None:
        self.write(opening or self.opening)
        self.depth += 1
        self.statements(body)
        self.depth -= 1
        self.line(self.closing)

    def arm(self, head: str, body: s.Body, before_else: bool = False) -> None:
        """`head`, then the body as one statement."""
        self.write(f"{head} ")
        match self.written(body):
            case ():
                self.write("skip")
            case (only,) if not (
                isinstance(only, s.Block | s.Declare) or (before_else and _open(body))
            ):
                self.statement(only)
            case _:
                self.block(body)

    def choice(self, test: str, then: s.Body, orelse: s.Body) -> None:
        self.arm(f"if {test} then", then, before_else=bool(orelse))
        if orelse:
            self.gap(new_line=self._pieces[-1] != self.closing)
            self.arm("else", orelse)


def _open(body: s.Body) -> bool:
    """Whether an `else` after this body could be taken by an `if` inside it."""
    match body:
        case (s.If(_, _, orelse),):
            return not orelse or _open(orelse)
        case (s.While() | s.ForUpto() | s.ForTo() | s.Times() | s.Labelled() as outer,):
            return _open(outer.body)
    return False


class Phrase(NamedTuple):
    """The text of an expression, and how tightly its outermost operator binds."""

    text: str
    level: int

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


# Toy, WHILE and CSC488 give their operators the same precedence.
CONDITIONAL, DISJUNCTION, CONJUNCTION, NOT, COMPARISON, SUM, PRODUCT, PREFIX = range(8)

LEVELS: Mapping[str, int] = {
    "|": DISJUNCTION,
    "&": CONJUNCTION,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), COMPARISON),
    **dict.fromkeys(("+", "-"), SUM),
    **dict.fromkeys(("*", "/", "%"), PRODUCT),
}


def infix(left: Phrase, sign: str, right: Phrase, level: int) -> Phrase:
    """Operators associate to the left, but comparisons do not chain."""
    return Phrase(f"{left.at(level + (level == COMPARISON))} {sign} {right.at(level + 1)}", level)


def negated(operand: Phrase) -> Phrase:
    """`-operand`. A number gets parentheses, since `-5` would read back as one constant."""
    text = operand.at(PREFIX)
    return Phrase(f"-({text})" if text.isdigit() else f"-{text}", PREFIX)


def literal(text: bytes, escapes: Mapping[str, str]) -> str:
    if b"\r" in text:
        raise ValueError("no string can hold a carriage return")
    table = {ord(meaning): f"\\{letter}" for letter, meaning in escapes.items() if letter != "'"}
    return f'"{text.decode().translate(table)}"'


def inexpressible(node: Node, language: str) -> NoReturn:
    raise ValueError(f"{language} cannot express this {type(node).__name__}")


def broken_rule(error: SourceError) -> ValueError:
    return ValueError(f"the program breaks a rule: {error.message}")
