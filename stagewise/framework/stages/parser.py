"""Reads the text of a dump back into a tree, without recursion."""

import enum
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

from stagewise.framework.nodes import atoms, kinds
from stagewise.framework.nodes.base import Span
from stagewise.framework.nodes.depth import FRAMES, deep
from stagewise.framework.nodes.errors import SchemaError, SourceError, suggestion
from stagewise.framework.nodes.frozen_map import FrozenMap
from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.framework.stages.characters import unexpected
from stagewise.framework.stages.grammar import Grammar

CLOSING = {"(": ")", "[": "]", "{": "}"}
DEEPEST_TUPLE = 100  # Python itself hashes tuples by recursion in C
LARGE = 1_000  # past this depth or length, a fault does not wait for the closing bracket

_TOKEN = re.compile(
    r"""\s*+ (?:;[^\n]*+\s*+)*+
    (?: (?P<node>    \( \s*+ [^\s()\[\]{}";:=]*+ )
      | (?P<close>   [)\]}] )
      | (?P<open>    [\[{] )
      | (?P<colon>   : )
      | (?P<label>   \w++ = )
      | (?P<atom>    b?" (?:[^"\\\n]++|\\.)*+ " | (?!b")[^\s()\[\]{}";:=]++ )
      | (?P<stray>   b?" | . )
      | (?P<end>     \Z ) )""",
    re.VERBOSE,
)
_PARENTHESIS = re.compile(r'(?:[^()";]++|;.*+|"(?:[^"\\\n]++|\\.)*+"?)*+([()]|\Z)')


def parse(language: Grammar, text: str) -> Any:
    with deep():
        tree = _Parser(language, text).tree()
    try:
        language.validate(tree)
    except SchemaError as error:
        raise SourceError(str(error), error.node or tree) from None
    return tree


class _Item(NamedTuple):
    value: Any
    start: int
    label: str  # the name of a field, ":" for the value of a key, or nothing


@dataclass(slots=True)
class _Open:
    """A node, tuple or map whose closing bracket is still to come."""

    bracket: str
    start: int
    place: tuple[int, int]
    production: type[Node] | None  # its own, or that of the nearest node around it
    nesting: int = 0  # tuples and maps since that node
    items: list[_Item] = field(default_factory=list)
    label: str = ""  # for the next item


class _Parser:
    def __init__(self, language: Grammar, text: str) -> None:
        self.language, self.text = language, text
        self.counted, self.line, self.line_start = 0, 1, 0
        self.has_skimmed = False
        self.productions: dict[str, list[type[Node]]] = {}
        for cls in language.productions:
            self.productions.setdefault(cls.__name__, []).append(cls)
        self.stack = [_Open("", 0, (1, 1), None)]

    def tree(self) -> Node:
        for match in _TOKEN.finditer(self.text):
            kind = match.lastgroup or ""
            self.token(kind, match[kind], match.start(kind))
        items = self.stack[0].items
        if not items or not isinstance(items[0].value, Node):
            self.fail(f"expected a tree of {self.language.name}", items[0].start if items else 0)
        return items[0].value

    def token(self, kind: str, text: str, start: int) -> None:
        top = self.stack[-1]
        if not (text.isascii() or text.endswith('"')):
            self.refuse_symbols(text, start)
        if top.label and kind not in ("node", "open", "atom", "stray"):
            self.fail("expected a value", start)
        if kind == "node":
            production = self.production(text[1:].strip(), start)
            if len(self.stack) > LARGE:
                self.check_fit(production, start)
            if len(self.stack) > LARGE or start > 100 * LARGE:
                self.skim()
            self.stack.append(_Open("(", start, self.place(start), production))
        elif kind == "atom":
            try:
                self.add(atoms.read(text, _enums(top.production)), start)
            except ValueError as error:
                self.fail(str(error), start)
        elif kind == "close" and text == CLOSING.get(top.bracket):
            self.add(self.close(self.stack.pop(), start), top.start)
        elif kind == "open":
            if top.nesting == DEEPEST_TUPLE:
                self.fail(f"tuples and maps nest at most {DEEPEST_TUPLE} deep", start)
            self.stack.append(_Open(text, start, top.place, top.production, top.nesting + 1))
        elif (kind, top.bracket) in (("label", "("), ("colon", "{")):
            top.label = text.removesuffix("=")
        elif kind == "end":
            if top.bracket:
                self.fail(f"this {top.bracket!r} is never closed", top.start)
        elif text.endswith('"'):
            self.fail("this string does not end on its line", start)
        else:
            hint = f"; expected {CLOSING[top.bracket]!r}" if kind == "close" and top.bracket else ""
            self.fail(f"unexpected {text[:100]!r}{hint}", start)

    def refuse_symbols(self, text: str, start: int) -> None:
        """Outside a string, only names go beyond ASCII."""
        strays = [
            c for c in set(text) if not (c.isascii() or c.isspace() or f"_{c}".isidentifier())
        ]
        if strays:
            first = next(filter(set(strays).__contains__, text))
            self.fail(unexpected(first), start + text.index(first))

    def add(self, value: Any, start: int) -> None:
        top = self.stack[-1]
        top.items.append(_Item(value, start, top.label))
        top.label = ""
        if not top.bracket and len(top.items) > 1:
            self.fail("the tree has ended, but the text goes on", start)
        if len(top.items) > LARGE:
            if top.bracket == "(":
                self.arguments(top)
            self.check_fit(type(value), start)

    def check_fit(self, cls: type, start: int) -> None:
        """Refuse what no field of the node around it could hold."""
        around = self.stack[-1].production
        if around is None:
            self.fail(f"expected a tree of {self.language.name}", self.stack[1].start)
        if not _may_hold(around, cls):
            self.fail(f"{around.__name__} cannot hold {cls.__name__}", start)

    def skim(self) -> None:
        """Match the parentheses alone, which finds a cut text far sooner than parsing does."""
        if self.has_skimmed:
            return
        self.has_skimmed, opened = True, []
        for match in _PARENTHESIS.finditer(self.text):
            if match[1] == "(":
                opened.append(match.start(1))
                if len(opened) > FRAMES:
                    self.fail(f"nodes nest at most {FRAMES:,} deep", opened[-1])
            elif match[1]:
                del opened[-1:]
        if opened:
            self.fail("this '(' is never closed", opened[-1])

    def production(self, name: str, start: int) -> type[Node]:
        if not name:
            self.fail("expected the name of a production after '('", start)
        if name not in self.productions:
            hint = suggestion(name, self.productions)
            self.fail(f"{self.language.name} has no production {name[:100]!r}{hint}", start)
        first, *namesakes = self.productions[name]
        if not namesakes:
            return first
        around = self.stack[-1].production
        fields = SHAPES[around].fields if around else ()
        wanted = tuple(cls for each in fields for cls in kinds.node_classes(each.kind))
        fitting = [
            c for c in self.productions[name] if issubclass(c, wanted or self.language.entry)
        ]
        return fitting[0] if fitting else first

    def close(self, group: _Open, end: int) -> Any:
        if group.bracket == "[":
            return tuple([item.value for item in group.items])
        if group.bracket == "{":
            return self.table(group.items, end)
        assert group.production is not None
        fields = SHAPES[group.production].fields
        given = self.arguments(group)
        span = Span(*group.place, *self.place(end + 1))
        try:
            return group.production(**{name: item.value for name, item in given.items()}, span=span)
        except SchemaError as error:
            for each in fields:
                if each.name not in given and each.default is REQUIRED:
                    break
                if each.name in given and not kinds.accepts(each.kind, given[each.name].value):
                    self.fail(str(error), given[each.name].start)
            self.fail(str(error), group.start)

    def arguments(self, group: _Open) -> dict[str, _Item]:
        assert group.production is not None
        name, fields = group.production.__name__, SHAPES[group.production].fields
        positional = [each.name for each in fields if not each.keyword]
        given: dict[str, _Item] = {}
        for index, item in enumerate(group.items):
            if not item.label and index >= len(positional):
                self.fail(f"{name}({', '.join(positional)}) has no more fields", item.start)
            if item.label and all(item.label != each.name for each in fields):
                hint = suggestion(item.label, [each.name for each in fields])
                self.fail(f"{name} has no field {item.label[:100]!r}{hint}", item.start)
            key = item.label or positional[index]
            if key in given:
                self.fail(f"{name}.{key} is given twice", item.start)
            given[key] = item
        return given

    def table(self, items: list[_Item], end: int) -> FrozenMap[Any, Any]:
        for index, item in enumerate(items):
            if bool(item.label) != bool(index % 2):
                self.fail("an entry of a map is `key: value`", item.start)
        if len(items) % 2:
            self.fail("expected ':' and a value", end)
        entries = {}
        for key, item in zip(items[::2], items[1::2], strict=True):
            if key.value in entries:
                self.fail("this key is given twice", key.start)
            entries[key.value] = item.value
        return FrozenMap(entries)

    def place(self, offset: int) -> tuple[int, int]:
        """Lines are counted from the last place that was asked for."""
        if offset < self.counted:
            self.counted, self.line, self.line_start = 0, 1, 0
        if newlines := self.text.count("\n", self.counted, offset):
            self.line += newlines
            self.line_start = self.text.rfind("\n", 0, offset) + 1
        self.counted = offset
        return self.line, offset - self.line_start + 1

    def fail(self, message: str, offset: int) -> NoReturn:
        raise SourceError(message, Span(*self.place(offset))) from None


def _leaves(production: type[Node] | None) -> Iterator[type]:
    """The classes that a production's fields can hold, in tuples and maps too."""
    for each in SHAPES[production].fields if production else ():
        for leaf in kinds.leaves(each.kind):
            yield type(leaf.value) if isinstance(leaf, kinds.Exactly) else leaf.cls


@lru_cache(256)
def _may_hold(production: type[Node], cls: type) -> bool:
    return issubclass(cls, (tuple, FrozenMap, *_leaves(production)))


def _enums(production: type[Node] | None) -> Iterator[type[enum.Enum]]:
    return (cls for cls in _leaves(production) if issubclass(cls, enum.Enum))
