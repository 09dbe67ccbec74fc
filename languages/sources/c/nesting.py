"""Measures nesting from the tokens alone, to refuse too deep a file before it is all read."""

from stagewise import SourceError, Span
from stagewise.languages.sources.limits import NESTING, STATEMENTS, TOO_DEEP, TOO_MANY_OPEN

BRACKET, STATEMENT = -1, 0  # below the precedence of every operator
_OPERATORS = "= += -= *= /= %= &= |= ^= <<= >>= ?,||,&&,|,^,&,== !=,< > <= >=,<< >>,+ -,* / %,! ~"
_PRECEDENCE = {
    operator: precedence
    for precedence, alike in enumerate(_OPERATORS.split(","), 1)
    for operator in alike.split()
}
_PREFIX = _PRECEDENCE["!"]
_STEPS = ("++", "--")
_OPENERS = frozenset(["if", "while", "for"])


class Nesting:
    """What is open at a token: brackets, statements, and the operators of unfinished chains."""

    def __init__(self) -> None:
        self.open: list[int] = []
        self.statements = 0
        self.previous = ""

    def note(self, word: str, at: Span) -> None:
        previous, self.previous = self.previous, word
        if previous in (";", "}") and word != "else":
            self.close(STATEMENT)
        if word in _PRECEDENCE:
            precedence = _PREFIX if previous in _PRECEDENCE else _PRECEDENCE[word]
            self.close(precedence + 1)
            self.open.append(precedence)
        elif word in ("(", "[", "{"):
            self.open.append(BRACKET)
        elif word in _OPENERS and previous != "#":
            self.open.append(STATEMENT)
            self.statements += 1
            if self.statements > STATEMENTS:
                raise SourceError(TOO_MANY_OPEN, at)
        elif word in (")", "]", "}"):
            self.close(STATEMENT)
            del self.open[-1:]
            if previous in ("int", "void"):  # a cast
                self.open.append(_PREFIX)
        elif word in _STEPS and previous in _STEPS:
            self.open.append(_PREFIX)
        elif word in (";", ",", "#"):
            self.close(STATEMENT + 1)
        elif word == ":":
            self.close(_PRECEDENCE["||"])
        if len(self.open) > NESTING:
            raise SourceError(TOO_DEEP, at)

    def close(self, loosest: int) -> None:
        while self.open and self.open[-1] >= loosest:
            self.statements -= self.open.pop() == STATEMENT
