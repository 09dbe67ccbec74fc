"""`Notation`: a form for each production."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from stagewise.framework import Node, SchemaError, deep
from stagewise.framework.nodes.printer import Line
from stagewise.framework.nodes.shape import alternatives
from stagewise.framework.stages.parser import Parser
from stagewise.notation.forms import Spelling, ways_of
from stagewise.notation.grammar import Grammar, family
from stagewise.notation.layout import Page, softened
from stagewise.notation.lexer import NAMES, Lexer, split
from stagewise.notation.precedence import levels, ranked
from stagewise.notation.reader import Reader
from stagewise.notation.ways import Gap, Leaf, Place, Way, all_pieces
from stagewise.notation.writer import Writer

Forms = Mapping[Any, str | Sequence[str]]  # by production
Precedence = Iterable[Sequence[str | type[Node]]]


class Notation:
    """How trees are written. A stage that is given one has it for `show` and for `parse`.

    A form is text with holes for the fields:

        {test}                  a node, name, number or literal; a list has spaces, or lines
        {args, ...}             a list with a separator
        {cases: {}: {}, ...}    a list of pairs, or a map, with the text of an item
        {value? = {value}}      a part that is left out if the field is empty or has its default
        {by=1}                  no text: this form is only for nodes with this value

    Of several forms, the first that fits a node is taken. A node with none is written in format 1
    after a backslash. Forms that could not be read back raise `SchemaError` here.

    `precedence` has rows such as `("left", "+", "-")` and `("right", Cond)`, the loosest first.
    `labels` hang to the left of their block. A name that does not match `names` is quoted.
    """

    def __init__(
        self,
        forms: Forms,
        *,
        precedence: Precedence = (),
        labels: Iterable[type[Node]] = (),
        names: str = NAMES,
        comment: str = ";",
    ) -> None:
        self._forms, self._precedence, self._labels = dict(forms), [*precedence], [*labels]
        self._names, self._comment = _pattern(names), comment
        if comment.split() != [comment]:
            raise SchemaError(f"a comment starts with a mark such as ';' or '#', not {comment!r}")
        self._ways = self._all_ways()
        pieces = [p for ways in self._ways.values() for way in ways for p in all_pieces(way.pieces)]
        self._by_lines = Gap.NEWLINE in pieces or Gap.DEDENT in pieces
        if not self._by_lines:
            self._ways = {cls: [*map(softened, ways)] for cls, ways in self._ways.items()}
        self._grammar = Grammar(self._ways)
        self._others: dict[type, Grammar] = {}
        self._lexer = self._lexer_of(pieces)
        for label in self._labels:
            if label not in self._ways:
                raise SchemaError(f"the label {getattr(label, '__name__', label)} has no form")
            self._grammar.check_label(label, self._ways[label])

    def extend(self, forms: Forms, **changes: Any) -> "Notation":
        """This notation with more forms, or with others, and with any other argument changed."""
        return Notation({**self._forms, **forms}, **{**self._settings(), **changes})

    def lines(self, tree: Node, entry: type[Node] | None = None) -> list[Line]:
        """The text of a tree, with the nodes that start on each line."""
        reserved = self._grammar_of(entry).reserved
        with deep():
            row = Writer(self._ways, self._lexer, reserved, self._labels).row(tree)
            return Page(self._lexer, self._by_lines).lines(row)

    def read(self, text: Parser) -> Any:
        """A stage calls this, with the parser that it has for the escapes of the text."""
        grammar = self._grammar_of(text.language.entry)
        return Reader(grammar, self._lexer, text, self._by_lines).tree()

    def _grammar_of(self, entry: type[Node] | None) -> Grammar:
        """An entry with no form, or `Node` itself, needs a start of its own."""
        if entry is None or (root := family(entry)) in self._grammar.roots:
            return self._grammar
        if root not in self._others:
            self._others[root] = Grammar(self._ways, root)
        return self._others[root]

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Notation, **self._settings()), (self._forms,)

    def _settings(self) -> dict[str, Any]:
        return {
            "precedence": self._precedence,
            "labels": self._labels,
            "names": self._names.pattern,
            "comment": self._comment,
        }

    def _all_ways(self) -> dict[type, list[Way]]:
        table = levels(self._precedence)
        spelling = Spelling(partial(split, names=self._names), table)
        found: dict[type, list[Way]] = {}
        for cls, forms in self._forms.items():
            if not (isinstance(cls, type) and issubclass(cls, Node)) or alternatives(cls):
                raise SchemaError(f"only a production has a form, not {cls!r}")
            for form in forms if isinstance(forms, list | tuple) else [forms]:
                try:
                    if not isinstance(form, str):
                        raise SchemaError("a form is a string")
                    ways = [ranked(cls, way, table) for way in ways_of(cls, form, spelling)]
                except SchemaError as error:
                    raise SchemaError(f"in the form {form!r} of {cls.__name__}: {error}") from None
                found.setdefault(cls, []).extend(ways)
        return found

    def _lexer_of(self, pieces: list[Any]) -> Lexer:
        leaves = [each for each in pieces if isinstance(each, Leaf)]
        keywords = {each for each in pieces if isinstance(each, str)}
        keywords |= {word for leaf in leaves for word, _ in leaf.words}
        keywords |= {"(", ")"} if self._grammar.bracketed else set()
        prefixes = {
            word
            for ways in self._ways.values()
            for way in ways
            for word, after in pairwise(way.pieces)
            if isinstance(word, str) and word[-1].isalpha() and isinstance(after, Place)
            if isinstance(after.filling, Leaf) and int in after.filling.scalars
        }
        has_floats = any(float in leaf.scalars for leaf in leaves)
        return Lexer(sorted(keywords), sorted(prefixes), self._names, self._comment, has_floats)


def _pattern(names: str) -> re.Pattern[str]:
    try:
        return re.compile(names)
    except re.error as error:
        raise SchemaError(f"`names` is no regular expression: {error}") from None
