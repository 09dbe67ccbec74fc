"""What the printers share: lines, parentheses, strings, and the check that the result reads."""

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

    def otherwise(self, keyword: str, after: str) -> None:
        """Write an `else` beside the word that closes a block, or on a line of its own."""
        if self._pieces[-1] == after:
            self.write(f" {keyword}")
        else:
            self.line(keyword)

    def text(self, read: Callable[[str], s.Program]) -> str:
        """All that was written. It is read back, since the reader knows every rule."""
        text = "".join(self._pieces) + "\n"
        try:
            read(text)
        except SourceError as error:
            raise ValueError(f"the program breaks a rule: {error.message}") from error
        return text


class Phrase(NamedTuple):
    """The text of an expression, and how tightly its outermost operator binds."""

    text: str
    level: int

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


# The three languages rank their operators alike.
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
    """A minus right before a number would be read as its sign."""
    text = operand.at(PREFIX)
    return Phrase(f"-({text})" if text.isdigit() else f"-{text}", PREFIX)


def literal(text: bytes, escapes: Mapping[str, str]) -> str:
    if b"\r" in text:
        raise ValueError("no string can hold a carriage return")
    table = {ord(meaning): f"\\{letter}" for letter, meaning in escapes.items() if letter != "'"}
    return f'"{text.decode().translate(table)}"'


def inexpressible(node: Node, language: str) -> NoReturn:
    raise ValueError(f"{language} cannot express this {type(node).__name__}")
