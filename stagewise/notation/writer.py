"""Turns a tree into a row of tokens and gaps, without recursion."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from stagewise.framework import FrozenMap
from stagewise.framework.nodes import atoms, printer
from stagewise.framework.nodes.base import NodeBase
from stagewise.framework.nodes.records import contents
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import equal, in_order
from stagewise.notation.brackets import PAIRS
from stagewise.notation.layout import Mark
from stagewise.notation.lexer import ESCAPE, Lexer
from stagewise.notation.syntax import parenthesised
from stagewise.notation.ways import Filling, Gap, Indent, Leaf, Place, Series, Way

# A deeper block is written in format 1, or its indentation would make the text quadratic in size.
DEEPEST_BLOCK = 40


class Writer:
    def __init__(
        self,
        ways: Mapping[type, Sequence[Way]],
        lexer: Lexer,
        reserved: Collection[object],
        labels: Collection[type],
    ) -> None:
        self.ways, self.lexer, self.reserved, self.labels = ways, lexer, reserved, labels
        self.parenthesised = tuple(parenthesised(ways))
        self.names: dict[str, str] = {}

    def row(self, tree: NodeBase) -> list[Any]:
        """The tokens and gaps of a tree.

        Each node is in the row too, just before its first token.
        """
        row: list[Any] = []
        stack: list[Any] = [(tree, 0)]
        depth = 0
        while stack:
            each = stack.pop()
            if type(each) is tuple:
                stack += reversed(self.node(each[0], each[1], row[-1] if row else None, depth))
            else:
                depth += (type(each) is Indent) - (each is Gap.DEDENT)
                row.append(each)
        return row

    def node(self, node: NodeBase, least: int, before: object, depth: int) -> list[Any]:
        """The row of one node, in which each child is still a pair for `row` to expand.

        The pair has the child, and the lowest level of precedence that needs no parentheses there.
        """
        row: list[Any] = []
        parts = [getattr(node, field.name) for field in SHAPES[type(node)].stored]
        way = self.first_way(self.ways.get(type(node), ()), parts, row)
        if way is None or (depth >= DEEPEST_BLOCK and Gap.DEDENT in row):
            return _escaped(node)
        # In `-(1)` and `-(-x)`, parentheses keep an operand from fusing with its operator.
        touching = least and type(before) is str and type(row[1]) is str
        touching = touching and isinstance(node, self.parenthesised)
        if way.level < least or (touching and not self.lexer.stays_apart(str(before), row[1])):
            return [node, "(", *row, ")"]
        return [node, Mark.LABEL, *row] if type(node) in self.labels else [node, *row]

    def first_way(self, ways: Sequence[Way], parts: Sequence[Any], row: list[Any]) -> Way | None:
        start = len(row)
        for way in ways:
            for n, value in way.fixed:
                if not _same(parts[n], value):
                    break
            else:
                if not any(_same(parts[n], value) for n, value in way.barred):
                    if self.write(way, parts, row):
                        return way
                    del row[start:]
        return None

    def write(self, way: Way, parts: Sequence[Any], row: list[Any]) -> bool:
        row.append(Mark.OPEN)
        for piece in way.pieces:
            if not isinstance(piece, Place):
                row.append(piece)
            elif not self.fill(piece.filling, parts[piece.part], row):
                return False
        row.append(Mark.CLOSE)
        return True

    def fill(self, filling: Filling, value: Any, row: list[Any]) -> bool:
        """Whether the value is one that this filling can write."""
        if isinstance(filling, Leaf):
            token = self.leaf(filling, value)
            row.append(token)
            return token is not None
        if filling.cls and type(value) is not filling.cls:
            return False
        if isinstance(filling, Series):
            return self.series(filling, value, row)
        parts = [value] if filling.cls is None else contents(value) or value
        ways = [way for way in filling.ways if _size(way) == len(parts)]
        return self.first_way(ways, parts, row) is not None

    def series(self, series: Series, value: Any, row: list[Any]) -> bool:
        items = value.items() if series.cls is FrozenMap else value
        is_bracketed = type(row[-1]) is str and row[-1] in PAIRS
        if is_bracketed:
            row.append(Mark.ALIGN)
        for n, item in enumerate(in_order(value) if series.cls is frozenset else items):
            row += series.separator if n else ()
            if not self.fill(series.item, item, row):
                return False
        if is_bracketed:
            row.append(Mark.CLOSE)
        return bool(value)

    def leaf(self, leaf: Leaf, value: Any) -> Any:
        if isinstance(value, leaf.nodes):
            return value, leaf.least
        for word, meaning in leaf.words:
            if _same(value, meaning):
                return word
        if type(value) not in leaf.scalars:
            return None
        if type(value) is not str:
            return atoms.spell(value)
        if value not in self.names:
            is_taken = value in self.reserved or value in (*PAIRS, *PAIRS.values())
            is_plain = not is_taken and self.lexer.is_name(value)
            self.names[value] = value if is_plain else atoms.spell(value)
        return self.names[value]


def _same(value: Any, other: Any) -> bool:
    if type(value) is not type(other):
        return False
    return bool(value == other) if type(value) is str else equal(value, other)


def _size(way: Way) -> int:
    return len(way.fixed) + sum(isinstance(piece, Place) for piece in way.pieces)


def _escaped(node: NodeBase) -> list[Any]:
    row: list[Any] = []
    for text, nodes in printer.lines(node):
        row += [Mark.CONTINUE, *nodes, f" {text}"] if row else [*nodes, ESCAPE + text]
    return row
