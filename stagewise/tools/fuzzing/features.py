"""What is notable about a change that a pass made, and where in the program it was.

A fault is often a case that the author forgot, and so has no branch to reach. The search therefore
also keeps a program in which a pass rewrote a new kind of node, or one with new things inside.
"""

from collections.abc import Hashable
from itertools import count
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, Node, Span, children
from stagewise.framework.nodes.values import parts
from stagewise.tools.checking.places import label_of, numbers_in, rebuilt

Features = dict[Hashable, Span | None]
LINE = 12  # nodes on each made-up source line, since a pass may care whether two share a line


class Change(NamedTuple):
    by: str  # the pass
    outer: str
    inner: str


def numbered(tree: Node) -> Node:
    """Set each node's column to 1 plus its index in `walk`, to trace a change back to its node."""
    columns = count(1)

    def visit(value: Any) -> Any:
        if isinstance(value, Node):
            span = Span(1 + (column := next(columns)) // LINE, column)
            return rebuilt(value, [*map(visit, parts(value) or ())], span)
        if type(value) in (tuple, FrozenMap):
            return type(value)(map(visit, parts(value) or ()))
        return value

    new: Node = visit(tree)
    return new


def changes(name: str, before: Node, after: Node) -> Features:
    """Describe what the pass `name` changed, as features that each pair two labels.

    A replaced node is paired with each replaced child. Near the bottom of the change, it is paired
    with every node below it too.
    """
    kept = {*map(id, after.walk())}
    found: Features = {}

    def height(node: Node) -> int:
        gone = [each for each in children(node) if id(each) not in kept]
        own, below = label_of(node), max(map(height, gone), default=0)
        for each in gone:
            found.setdefault(Change(name, own, label_of(each)), each.span or node.span)
        for each in node.walk() if below < 2 else ():
            change = Change(name, f"{type(node).__name__} above", label_of(each))
            found.setdefault(change, each.span)
        return below + 1

    height(before)
    return found


def changed_numbers(before: Node, after: Node) -> set[int]:
    """Collect the numbers in the nodes that only one of the trees has, and in their children."""
    old, new = ({id(each): each for each in tree.walk()} for tree in (before, after))
    nodes = [old.get(key) or new[key] for key in old.keys() ^ new.keys()]
    near = [each for node in nodes for each in (node, *children(node))]
    return {*numbers_in(near)}
