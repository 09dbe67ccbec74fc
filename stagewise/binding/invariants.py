"""Invariants of scope, over all namespaces. Each yields the nodes at fault, with the cause."""

from collections.abc import Iterator

from stagewise.binding.marks import Mark
from stagewise.binding.scopes import Name, bindings, unresolved
from stagewise.framework import Node

Faults = Iterator[tuple[Node, str]]


def unbound_uses(tree: Node) -> Faults:
    """The uses that no binder reaches, and the exported names that nothing collects."""
    for node, slot, text in unresolved(tree):
        cause = "is not bound" if slot.role is Mark.USE else "is exported, but not collected"
        yield node, f"{text} {cause}"


def bound_by_two_nodes(tree: Node) -> Faults:
    """The binders of a name that another node binds too. `rename_apart` leaves none."""
    taken: set[Name] = set()
    for node in tree.walk():
        own = dict(bindings(node))
        for name, at in own.items():
            if name in taken:
                yield at, f"{name.text} is bound twice"
        taken.update(own)


def bound_twice_by_one_node(tree: Node) -> Faults:
    """The binders that repeat a name of the same node, as in `lambda x, x`."""
    for node in tree.walk():
        taken: set[Name] = set()
        for name, at in bindings(node):
            if name in taken:
                yield at, f"{type(node).__name__} binds {name.text} twice"
            taken.add(name)
