"""Reads a side of a rule in its stage's notation."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from stagewise.framework import Language, Node, SourceError, Span
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.stages.parser import Parser
from stagewise.notation import Notation
from stagewise.notation.lexer import ELLIPSIS, ESCAPE
from stagewise.notation.reader import Reader
from stagewise.notation.syntax import Reading
from stagewise.notation.ways import Compound, Filling, Place, Series
from stagewise.rules.scanner import Scanner
from stagewise.rules.terms import Make, Name, Rest, Row, Term, subterms, term_of
from stagewise.rules.words import CONSTANTS

MOST_TRIES = 500


def notated(stage: Language, scanner: Scanner, family: type | None) -> Term:
    """Read a side that may be of any nonterminal, such as an expression or a statement.

    If several readings succeed, one of the nonterminal `family` is preferred, and then the
    smallest.
    """
    notation, start = stage.notation, scanner.start
    found: list[tuple[bool, int, Term]] = []
    errors: list[SourceError] = []
    for state, root in enumerate(notation._syntax(None).roots):
        for guesses in islice(_guesses(tried := list[int]()), MOST_TRIES):
            try:
                term = _Reader(notation, stage, scanner, guesses, tried).side(state, start)
            except SourceError as error:
                errors.append(error)
            else:
                found.append((root is not family, len([*subterms(term)]), term))
                break
    if not found:
        raise max(errors, key=lambda error: error.column)
    return min(found, key=lambda each: each[:2])[2]


def _guesses(choices: list[int]) -> Iterator[list[int]]:
    """Each combination of guesses for the names of a side, counted off as by an odometer.

    The reader fills `choices` during each try, with the number of guesses that it had at each name.
    """
    guesses: list[int] = []
    while True:
        choices.clear()
        yield guesses
        guesses = [*guesses, *[0] * len(choices)][: len(choices)]
        while guesses and guesses[-1] + 1 == choices[len(guesses) - 1]:
            guesses.pop()
        if not guesses:
            return
        guesses[-1] += 1


class _Reader(Reader):
    """A name may stand for a name, a node or a number, so the reader has to guess which."""

    def __init__(
        self,
        notation: Notation,
        stage: Language,
        scanner: Scanner,
        guesses: list[int],
        choices: list[int],
    ) -> None:
        places = Parser(stage, scanner.text)
        super().__init__(notation._syntax(None), notation._lexer, places, {}, by_lines=False)
        self.scanner, self.guesses, self.choices = scanner, guesses, choices
        self.ellipses: set[tuple[int, int]] = set()  # where each `...` ends, until a list claims it

    def side(self, state: int, start: int) -> Term:
        self.states, self.end = [state], start
        term = term_of(self.tree())
        for place in self.ellipses:
            raise SourceError(f"only an item of a list can have {ELLIPSIS!r}", Span(*place))
        return term

    def token(self) -> tuple[Any, Any, int]:
        terminal, value, end = self.own_token() or self.name_or(super().token())
        if (following := self.text[end:].lstrip()).startswith(ELLIPSIS):
            end = len(self.text) - len(following) + len(ELLIPSIS)
            self.ellipses.add(self.escapes.place(end))
        return terminal, value, end

    def own_token(self) -> tuple[Any, Any, int] | None:
        """A call, a named constant, or a pattern in format 1 after a backslash."""
        scanner, is_escape = self.scanner, self.text.startswith(ESCAPE, self.at)
        scanner.move(self.at + is_escape)
        if not (is_escape or scanner.is_at_call() or scanner.token in CONSTANTS):
            return None
        term = scanner.pattern()
        if isinstance(term, Make):
            return next(filter(self.expects, term.cls.__mro__), term.cls), term, scanner.done
        return self.guess(), term, scanner.done

    def name_or(self, token: tuple[Any, Any, int]) -> tuple[Any, Any, int]:
        terminal, value, end = token
        if terminal is not str or self.text[self.at] == '"':
            return token
        return self.guess(), Name(value), end

    def guess(self) -> type:
        expected = [each for each in self.syntax.actions[self.states[-1]] if isinstance(each, type)]
        expected.sort(
            key=lambda x: (x is not str, not issubclass(x, Node), len(x.__mro__), repr(x))
        )
        self.choices.append(len(expected) or 1)
        return [*expected, str][[*self.guesses, *[0] * len(self.choices)][len(self.choices) - 1]]

    def make(self, reading: Reading, values: list[Any]) -> Any:
        made = super().make(reading, values)
        if isinstance(reading.makes, Series) and self.end_place in self.ellipses:
            self.ellipses.remove(self.end_place)
            made[-1] = Rest(term_of(made[-1]))
        return made

    def node(
        self, cls: type, reading: Reading, parts: dict[int, Any], start: tuple[int, int]
    ) -> Any:
        match reading.way.pieces:
            case [Place(part)] if not isinstance(term := term_of(parts[part]), Make | Row):
                if isinstance(term, Name) and not term.variable:
                    return Name(term.text, variable=cls)
                if not isinstance(term, Name) and term is parts[part]:
                    return term  # a formula, whose place says what it gives
        fields = SHAPES[cls].fields
        written = {place.part for _, place in reading.places}
        terms = [
            term_of(parts[n]) if n in written or not field.keyword else None
            for n, field in enumerate(fields)
        ]
        return Make(cls, tuple(terms))

    def value(self, filling: Filling, read: Any, start: tuple[int, int]) -> Any:
        if isinstance(filling, Series | Compound) and filling.cls not in (tuple, None):
            problem = "a rule cannot look into a map, a set or a record"
            raise SourceError(f"{problem}; in format 1, a name can stand for one", Span(*start))
        return super().value(filling, read, start)

    def join(self, cls: type, parts: list[Any], start: tuple[int, int]) -> Any:
        return tuple(parts)
