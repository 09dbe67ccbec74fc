"""Reads a text in a notation, in linear time and without recursion."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NoReturn

from stagewise.framework import FrozenMap, Node, SchemaError, SourceError, Span
from stagewise.framework.nodes import atoms
from stagewise.framework.nodes.depth import FRAMES
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.records import record_of
from stagewise.framework.nodes.shape import SHAPES, family
from stagewise.framework.stages.characters import unexpected
from stagewise.framework.stages.parser import Parser
from stagewise.notation.lexer import ESCAPE, Lexer
from stagewise.notation.syntax import Head, Reading, Syntax, describe
from stagewise.notation.ways import Compound, Filling, Gap, Leaf, Series

MOST_EXPECTED = 6  # an error lists no more


class _Keyword(str):
    """A keyword on the stack, as opposed to a name."""


class Reader:
    def __init__(
        self,
        syntax: Syntax,
        lexer: Lexer,
        escapes: Parser,
        brackets: Mapping[str, int],
        by_lines: bool,
    ) -> None:
        self.syntax, self.lexer, self.brackets = syntax, lexer, brackets
        self.freedom = 0 if by_lines else 1  # above 0, a line break means nothing
        self.escapes, self.text = escapes, escapes.text
        self.states = [syntax.roots.index(family(escapes.language.entry))]
        self.room = FRAMES  # how high that stack may grow before its depth is measured
        self.values: list[Any] = []
        self.starts: list[tuple[int, int]] = []
        self.at = self.end = 0  # of the next token, and of the last one that was taken
        self.place = self.end_place = (1, 1)  # the same, as lines and columns
        self.margin = 0  # of this line
        self.heads: list[int] = []  # the margins of the lines whose blocks are open

    def tree(self) -> Any:
        while (gap := self.lexer.blanks.match(self.text, self.end)) and gap.end() < len(self.text):
            self.at, self.place = gap.end(), self.escapes.place(gap.end())
            starts_a_line = not self.freedom and ("\n" in gap[0] or not self.end)
            terminal, value, end = (starts_a_line and self.new_line(gap[0])) or self.token()
            self.take(terminal, value)
            self.freedom += self.brackets.get(terminal, 0)
            self.end, self.end_place = end, self.escapes.place(end)
        for terminal in [Gap.DEDENT] * len(self.heads) + [Gap.END]:
            self.take(terminal)
        return self.values[0]

    def new_line(self, gap: str) -> tuple[Any, Any, int] | None:
        """Take the tokens that a line break implies: an indent, or dedents and a newline.

        A block is all the lines that start further right than its head. If the line starts with a
        word that continues a form, as `else` does, that word's token is given in place of the
        newline.
        """
        last, self.margin = self.margin, len(gap.rpartition("\n")[2].expandtabs())
        if self.margin > last and self.expects(Gap.INDENT):
            self.heads.append(last)
            self.take(Gap.INDENT)
        elif self.end:
            while self.heads and self.margin <= self.heads[-1]:
                self.heads.pop()
                self.take(Gap.DEDENT)
            for word, text in self.lexer.tokens(self.text, self.at)[:1]:
                if word in self.syntax.continuing and self.expects(f"\n{word}"):
                    return f"\n{word}", _Keyword(word), self.at + len(text)
            self.take(Gap.NEWLINE)
        return None

    def expects(self, terminal: object) -> bool:
        return terminal in self.syntax.actions[self.states[-1]]

    def token(self) -> tuple[Any, Any, int]:
        if self.text.startswith(ESCAPE, self.at):
            node, end = self.escapes.embedded(self.at + 1)
            return next(filter(self.expects, type(node).__mro__), type(node)), node, end
        found = self.lexer.tokens(self.text, self.at)
        if not found:
            stray = self.text[self.at]
            self.fail("this string does not end on its line" if stray == '"' else unexpected(stray))
        if found[0][0] in self.syntax.reserved and isinstance(found[0][0], str):
            found = [each for each in found if each != (str, found[0][1])]  # it is no name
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
        actions, states = self.syntax.actions, self.states
        while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
            head, body = self.syntax.rules[~action]
            size = len(body)
            made = self.make(self.syntax.readings[~action], self.values[-size:])
            del states[-size:], self.starts[len(states) :]
            self.values[-size:] = [made]
            states.append(actions[states[-1]][head])
        if action is None:
            self.refuse(terminal, value)
        if len(states) > self.room:
            self.check_depth()
        states.append(action)
        self.values.append(value)
        self.starts.append(self.place)

    def check_depth(self) -> None:
        """Refuse a text that nests too deep.

        A state is on the stack at most once for each open node or parenthesis, so the count of the
        commonest state is a lower bound on the depth.
        """
        deepest = max(Counter(self.states).values())
        if deepest > FRAMES:
            self.fail(f"nodes nest at most {FRAMES:,} deep")
        self.room = len(self.states) + max(FRAMES - deepest, FRAMES // 8)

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
        return self.node(makes, reading, parts, start) if isinstance(makes, type) else parts[0]

    def node(
        self, cls: type, reading: Reading, parts: dict[int, Any], start: tuple[int, int]
    ) -> Any:
        fields = {field.name: parts[n] for n, field in enumerate(SHAPES[cls].stored)}
        try:
            return cls(**fields, span=Span(*start, *self.end_place))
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
        wanted = self.wanted()
        if isinstance(terminal, Gap):
            found, self.at = terminal.value, self.end
        else:
            found = type(value).__name__ if isinstance(value, Node) else repr(value)[:100]
        if 0 < len(wanted) <= MOST_EXPECTED:
            self.fail(f"expected {' or '.join(wanted)}, not {found}")
        # A mistyped keyword is taken for a name, so the fault shows only at the next token.
        words = [each for each in (value, *self.values[-1:]) if type(each) is str]
        hint = next(filter(None, [suggestion(each, self.lexer.keywords) for each in words]), "")
        self.fail(f"did not expect {found} here{hint}")

    def wanted(self) -> list[str]:
        """The tokens that could come next or, if they are many, what they would start."""
        state = self.states[-1]
        actions = self.syntax.actions[state]
        classes = {each for each in actions if isinstance(each, type) and issubclass(each, Node)}
        operators = self.syntax.operators & actions.keys()
        tokens = {
            "an operator" if each in operators and len(operators) > 2 else describe(each)
            for each in actions.keys() - classes
            if not isinstance(each, Head)
        }
        awaited = classes & frozenset().union(*self.syntax.next_places(state)) or classes
        if len(tokens) <= MOST_EXPECTED or not any(actions[each] >= 0 for each in awaited):
            return sorted(tokens)
        return sorted(cls.__name__ for cls in awaited if not awaited & set(cls.__mro__[1:]))

    def fail(self, message: str) -> NoReturn:
        self.escapes.fail(message, self.at)
