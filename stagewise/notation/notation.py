"""`Notation`: a form for each production."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from stagewise.framework import Node, SchemaError, deep
from stagewise.framework.nodes.printer import Line
from stagewise.framework.nodes.shape import alternatives, family
from stagewise.framework.stages.parser import Parser
from stagewise.notation.brackets import free_brackets
from stagewise.notation.breaks import with_breaks
from stagewise.notation.forms import Spelling, ways_of
from stagewise.notation.layout import Page
from stagewise.notation.lexer import NAMES, Lexer, name_pattern, split
from stagewise.notation.precedence import levels, ranked
from stagewise.notation.reader import Reader
from stagewise.notation.syntax import Syntax, parenthesised
from stagewise.notation.ways import LINES, Way, all_pieces
from stagewise.notation.writer import Writer

Forms = Mapping[Any, str | Sequence[str]]  # by production


class Notation:
    r"""How trees are written. A stage that is given one has it for `show` and for `parse`.

        Notation(
            {
                Const: "{value}",
                Binary: "{left} {op} {right}",
                Call: "{name}({args, ...})",
                Let: "let {bindings: {} = {}, ...} in {body}",
                If: "if {test}:\n    {then}{orelse?\nelse:\n    {orelse}}",
            },
            precedence=[("right", Let), ("left", "+", "-"), ("left", "*")],
        )

    A form is text, with lines and blocks if it likes, and holes for the fields:

        {test}                  a node, name, number or literal, or a list of them
        {args, ...}             a list with a separator
        {cases: {}: {}, ...}    a list of pairs or a map, with the text of an item
        {value? = {value}}      a part that is left out if the field is empty or has its default
        {by=1}                  no text: this form is only for nodes with this value
        {{ }}                   braces themselves

    Of a list of forms, the first that fits a node is taken. A node with none is written in
    format 1 after a backslash. Forms that could not be read back raise `SchemaError` here.

    `precedence` has the loosest row first. `labels` hang to the left of their block. A name that
    does not match `names` is quoted. A comment runs from `comment` to the end of its line.
    """

    def __init__(
        self,
        forms: Forms,
        *,
        precedence: Iterable[Sequence[str | type[Node]]] = (),
        labels: Iterable[type[Node]] = (),
        names: str = NAMES,
        comment: str | None = None,
    ) -> None:
        if not (isinstance(forms, Mapping) and any(forms.values())):
            raise SchemaError("give a Notation the forms of productions, as in {Const: '{value}'}")
        if not (isinstance(precedence, Iterable) and isinstance(labels, Iterable)):
            raise SchemaError("give `precedence` and `labels` lists, as in labels=[Label]")
        self.precedence, self._labels = tuple(precedence), tuple(labels)
        self._forms, self._names, self._comment = dict(forms), names, comment
        self._levels = levels(self.precedence)
        pattern = name_pattern(names)
        self._ways = self._all_ways(Spelling(partial(split, names=pattern), self._levels))
        every = [way for ways in self._ways.values() for way in ways]
        extra = [*parenthesised(self._ways).values()]
        self._lexer = Lexer([*every, *extra], pattern, comment)
        self._by_lines = any(each in LINES for way in every for each in all_pieces(way.pieces))
        self._brackets = free_brackets(self._ways, extra) if self._by_lines else {}
        self._check_mentions()
        self._syntaxes: dict[type | None, Syntax] = {None: Syntax(self._ways)}
        for label in self._labels:
            self._syntaxes[None].check_label(label, self._ways[label])

    def extend(self, forms: Forms | None = None, **changes: Any) -> "Notation":
        """This notation with more forms, or others, and with any other argument changed.

        An empty list takes a production's form away.
        """
        return Notation({**self._forms, **(forms or {})}, **{**self._settings(), **changes})

    def _lines(self, tree: Node, entry: type[Node] | None = None) -> list[Line]:
        """The text of a tree, with the nodes that start on each line."""
        writer = Writer(self._ways, self._lexer, self._syntax(entry).reserved, self._labels)
        with deep():
            return Page(self._lexer, self._brackets, self._by_lines).lines(writer.row(tree))

    def _read(self, text: Parser) -> Any:
        """Read the text that a parser of format 1 holds. That parser reads the escapes in it."""
        syntax = self._syntax(text.language.entry)
        return Reader(syntax, self._lexer, text, self._brackets, self._by_lines).tree()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Notation, **self._settings()), (self._forms,)

    def _syntax(self, entry: type[Node] | None) -> Syntax:
        """The grammar for trees of an entry. One whose family has no form needs its own start."""
        root = entry and family(entry)
        key = None if root in self._syntaxes[None].roots else root
        if key is not None and key not in self._syntaxes:
            self._syntaxes[key] = Syntax(self._ways, key)
        return self._syntaxes[key]

    def _settings(self) -> dict[str, Any]:
        return {
            "precedence": self.precedence,
            "labels": self._labels,
            "names": self._names,
            "comment": self._comment,
        }

    def _all_ways(self, spelling: Spelling) -> dict[type, list[Way]]:
        found: dict[type, list[Way]] = {}
        for cls, forms in self._forms.items():
            if not (isinstance(cls, type) and issubclass(cls, Node)) or alternatives(cls):
                raise SchemaError(f"only a production has a form, not {cls!r}")
            for form in forms if isinstance(forms, list | tuple) else [forms]:
                try:
                    ways = [ranked(cls, way, self._levels) for way in ways_of(cls, form, spelling)]
                except SchemaError as error:
                    raise SchemaError(f"in the form {form!r} of {cls.__name__}: {error}") from None
                found.setdefault(cls, []).extend(map(with_breaks, ways))
        return found

    def _check_mentions(self) -> None:
        for each in self._levels:
            if isinstance(each, str) and each not in self._lexer.keywords:
                raise SchemaError(f"{each!r} has a precedence, but no form has it as a keyword")
            if isinstance(each, type) and each not in self._forms:
                raise SchemaError(f"{each.__name__} has no form")
        for label in self._labels:
            if not (isinstance(label, type) and label in self._ways):
                raise SchemaError(f"the label {getattr(label, '__name__', label)} has no form")
