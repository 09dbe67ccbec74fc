"""The places in a tree, each with the kind of value that may stand there."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, Node, Span
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child, Exactly, Fixed, Kind, Many, Table
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import nodes_in, parts

Fields = Mapping[type, Mapping[str, Kind]]  # of each production, as its stage narrows them


class Place(NamedTuple):
    """A value in a tree, with the way back to the root, so that it can be replaced."""

    value: Any
    kind: Kind
    parent: "Place | None" = None
    position: int = 0  # among the parent's `parts`

    @classmethod
    def of(cls, node: Node) -> "Place":
        return cls(node, Child(type(node)))

    def put(self, new: Any) -> Any:
        """The whole tree, with `new` here. A constructor may refuse it."""
        place = self
        while place.parent:
            new, place = with_part(place.parent.value, place.position, new), place.parent
        return new

    def within(self, tree: Any) -> "Place":
        """The same place in another tree, which has the same shape on the way there."""
        if self.parent is None:
            return self._replace(value=tree)
        parent = self.parent.within(tree)
        return self._replace(value=(parts(parent.value) or ())[self.position], parent=parent)

    def inside(self, fields: Fields) -> list["Place"]:
        if (values := parts(self.value)) is None:
            return []
        pairs = enumerate(zip(values, self._kinds(fields), strict=False))
        return [Place(value, kind, self, position) for position, (value, kind) in pairs]

    def own(self, fields: Fields) -> Iterator["Place"]:
        """Yield the places in this node's fields, down to and including its children."""
        for each in self.inside(fields):
            yield each
            if type(each.value) in (tuple, FrozenMap):
                yield from each.own(fields)

    def children(self, fields: Fields) -> list["Place"]:
        return [each for each in self.own(fields) if isinstance(each.value, Node)]

    def nodes(self, fields: Fields) -> list["Place"]:
        """The place of each node, in the order of `walk`."""
        found, stack = [], [self]
        while stack:
            found.append(place := stack.pop())
            stack += place.children(fields)[::-1]
        return found

    def above(self) -> Iterator["Place"]:
        """The places of the nodes around this one, the nearest first."""
        place = self.parent
        while place:
            if isinstance(place.value, Node):
                yield place
            place = place.parent

    @property
    def fitting(self) -> Kind:
        """The kind of the value: if the place takes a union, the option that the value matches."""
        *others, last = kinds.options(self.kind)
        return next((each for each in others if kinds.accepts(each, self.value)), last)

    def _kinds(self, fields: Fields) -> Any:
        if isinstance(self.value, Node):
            return fields[type(self.value)].values()
        match self.fitting:
            case Fixed(items):
                return items
            case Many(item):
                return repeat(item)
            case Table(key, value):
                return repeat(Fixed((key, value)))
        return ()


def with_part(whole: Any, position: int, new: Any) -> Any:
    """A node, tuple or map, with one of its `parts` changed."""
    if isinstance(whole, Node):
        return whole.replace(**{SHAPES[type(whole)].fields[position].name: new})
    items = parts(whole) or ()
    return type(whole)((*items[:position], new, *items[position + 1 :]))


def rebuilt(node: Node, values: Sequence[Any], span: Span | None = None) -> Node:
    """Copy `node` with other values in all its fields. The copy keeps its notes."""
    shape = SHAPES[type(node)]
    named = {field.name: value for field, value in zip(shape.fields, values, strict=True)}
    named |= {note.name: getattr(node, note.name) for note in shape.stored[len(named) :]}
    return type(node)(**named, span=span or node.span)


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """Replace each part of `value` by `change(part)`. Where that is `None`, look inside."""
    if (new := change(value)) is not None:
        return new
    if isinstance(value, Node):
        return rebuilt(value, [mapped(each, change) for each in parts(value) or ()])
    if type(value) in (tuple, FrozenMap):
        return type(value)([mapped(each, change) for each in parts(value) or ()])
    return value


def renamed(value: Any, names: Mapping[str, str]) -> Any:
    return mapped(value, lambda each: names.get(each) if type(each) is str else None)


def renumbered(value: Any, change: Callable[[int], int | None]) -> Any:
    return mapped(value, lambda each: change(each) if type(each) is int else None)


def numbers_in(nodes: Iterable[Node]) -> list[int]:
    """List the integers that these nodes hold directly in their fields."""
    return [each for node in nodes for each in parts(node) or () if type(each) is int]


def size_of(value: Any) -> int:
    """Count the nodes in a value."""
    return sum(1 for node in nodes_in(value) for _ in node.walk())


def label_of(node: Node) -> str:
    """Classify a node by its production, its operator, and the sign and size of its number."""
    shape, label = SHAPES[type(node)], type(node).__name__
    for field, value in zip(shape.fields, shape.values(node), strict=True):
        if type(kinds.options(field.kind)[0]) is Exactly:
            label += f" {value}"
        elif type(value) is int and len(shape.fields) == 1:
            label += f" {max(-1, min(value, 2))} {abs(value) > 1 << 15}"
    return label
