"""Reads a text in a notation, in linear time and without recursion."""

import re
from collections.abc import Iterator
from typing import Any, NoReturn

from stagewise.framework import FrozenMap, Node, SchemaError, SourceError, Span
from stagewise.framework.nodes import atoms
from stagewise.framework.nodes.depth import FRAMES
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.records import record_of
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.stages.characters import unexpected
from stagewise.framework.stages.parser import Parser
from stagewise.notation.grammar import Grammar, Reading, describe, family
from stagewise.notation.lexer import ESCAPE, Lexer
from stagewise.notation.ways import Compound, Filling, Gap, Leaf, Series

MOST_EXPECTED = 6  # an error lists no more


class _Keyword(str):
    """A keyword on the stack, as opposed to a name."""


class Reader:
    def __init__(self, grammar: Grammar, lexer: Lexer, escapes: Parser, by_lines: bool) -> None:
        self.grammar, self.lexer, self.by_lines = grammar, lexer, by_lines
        self.escapes, self.text = escapes, escapes.text
        self.states = [grammar.roots.index(family(escapes.language.entry))]
        self.values: list[Any] = []
        self.starts: list[tuple[int, int]] = []
        self.at = self.end = 0  # of the next token, and of the last one that was taken
        self.end_place = (1, 1)
        self.margin = 0  # of this line
        self.heads: list[int] = []  # the margins of the lines whose blocks are open

    def tree(self) -> Any:
        blanks = re.compile(rf"(?:\s++|{re.escape(self.lexer.comment)}[^\n]*+)*+")
        while gap := blanks.match(self.text, self.end):
            self.at = gap.end()
            if self.at == len(self.text):
                break
            joined = self.by_lines and ("\n" in gap[0] or not self.end) and self.new_line(gap[0])
            terminal, value, end = joined or self.token()
            self.take(terminal, value)
            self.end, self.end_place = end, self.escapes.place(end)
        for terminal in [Gap.DEDENT] * len(self.heads) + [Gap.END]:
            self.take(terminal)
        return self.values[0]

    def new_line(self, gap: str) -> tuple[Any, Any, int] | None:
        """A block is all the lines that start further right than its head."""
        last, self.margin = self.margin, len(gap.rpartition("\n")[2].expandtabs())
        if self.margin > last and self.expects(Gap.INDENT):
            self.heads.append(last)
            self.take(Gap.INDENT)
        elif self.end:
            while self.heads and self.margin <= self.heads[-1]:
                self.heads.pop()
                self.take(Gap.DEDENT)
            for word, text in self.lexer.tokens(self.text, self.at)[:1]:
                if word in self.grammar.joiners and self.expects(f"\n{word}"):
                    return f"\n{word}", _Keyword(word), self.at + len(text)
            self.take(Gap.NEWLINE)
        return None

    def expects(self, terminal: object) -> bool:
        return terminal in self.grammar.actions[self.states[-1]]

    def token(self) -> tuple[Any, Any, int]:
        if self.text.startswith(ESCAPE, self.at):
            node, end = self.escapes.embedded(self.at + 1)
            return next(filter(self.expects, type(node).__mro__), type(node)), node, end
        found = self.lexer.tokens(self.text, self.at)
        if not found:
            stray = self.text[self.at]
            self.fail("this string does not end on its line" if stray == '"' else unexpected(stray))
        terminal, text = next((each for each in found if self.expects(each[0])), found[0])
        end = self.at + len(text)
        if isinstance(terminal, str):
            return terminal, _Keyword(text), end
        try:
            is_bare = terminal is str and not text.startswith('"')
            return terminal, text if is_bare else atoms.read(text, ()), end
        except ValueError as error:
            self.fail(str(error))

    def take(self, terminal: Any, value: Any = None) -> None:
        actions, states = self.grammar.actions, self.states
        while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
            head, body = self.grammar.rules[~action]
            size = len(body)
            made = self.make(self.grammar.readings[~action], self.values[-size:])
            del states[-size:], self.starts[len(states) :]
            self.values[-size:] = [made]
            states.append(actions[states[-1]][head])
        if action is None:
            self.refuse(terminal, value)
        if len(states) > 8 * FRAMES:
            self.fail(f"nodes nest at most {FRAMES:,} deep")
        states.append(action)
        self.values.append(value)
        self.starts.append(self.escapes.place(self.at))

    def make(self, reading: Reading, values: list[Any]) -> Any:
        makes, start = reading.makes, self.starts[-len(values)]
        if isinstance(makes, Series):
            items: list[Any] = values[0] if len(values) > 1 else []
            items.append(self.value(makes.item, values[-1], start))
            return items
        parts = dict(reading.way.fixed)
        for n, (part, filling) in reading.places:
            parts[part] = self.value(filling, values[n], self.starts[n - len(values)])
        if isinstance(makes, Compound) and makes.cls:
            return self.join(makes.cls, [parts[n] for n in range(len(parts))], start)
        if not isinstance(makes, type):
            return parts[0]
        fields = {field.name: parts[n] for n, field in enumerate(SHAPES[makes].stored)}
        try:
            return makes(**fields, span=Span(*start, *self.end_place))
        except SchemaError as error:
            raise SourceError(str(error), Span(*start)) from None

    def value(self, filling: Filling, read: Any, start: tuple[int, int]) -> Any:
        if isinstance(filling, Leaf) and type(read) is _Keyword:
            return dict(filling.words)[read]
        if not isinstance(filling, Series):
            return read
        if filling.cls is FrozenMap and len(dict(read)) < len(read):
            raise SourceError("a key is given twice here", Span(*start))
        return filling.cls(read)

    def join(self, cls: type, parts: list[Any], start: tuple[int, int]) -> Any:
        record = record_of(cls)
        try:
            return record.join(*parts) if record else tuple(parts)
        except Exception as error:  # the class may refuse its parts in any way
            problem = f"this is no {cls.__name__}: {type(error).__name__}: {error}"
            raise SourceError(problem, Span(*start)) from None

    def refuse(self, terminal: Any, value: Any) -> NoReturn:
        wanted = sorted(set(self.wanted()))
        if isinstance(terminal, Gap):
            found, self.at = terminal.value, self.end
        else:
            found = type(value).__name__ if isinstance(value, Node) else repr(value)[:100]
        if 0 < len(wanted) <= MOST_EXPECTED:
            self.fail(f"expected {' or '.join(wanted)}, not {found}")
        # A mistyped keyword is taken for a name, so the fault shows only at the next token.
        words = [each for each in (value, *self.values[-1:]) if type(each) is str]
        hint = next(filter(None, [suggestion(each, self.lexer.shorter) for each in words]), "")
        self.fail(f"did not expect {found} here{hint}")

    def wanted(self) -> Iterator[str]:
        """A node is named by its nonterminal, and not by each token that may start it."""
        for place in self.grammar.next_places(self.states[-1]):
            nodes = [s for s in place if isinstance(s, type) and issubclass(s, Node)]
            yield from (c.__name__ for c in nodes if not set(nodes) & set(c.__mro__[1:]))
            yield from (describe(s) for s in place if s not in nodes and type(s) is not tuple)

    def fail(self, message: str) -> NoReturn:
        self.escapes.fail(message, self.at)
