"""The names of a random tree, chosen so that it is well scoped."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from stagewise.binding.forms import Slot, form_of
from stagewise.binding.invariants import bound_by_two_nodes
from stagewise.binding.marks import Mark
from stagewise.binding.scopes import Name, Visible, rebind, unresolved
from stagewise.framework import Language, Node


class Naming:
    """Gives each use in a random tree the name of a binder that is in scope there."""

    def __init__(self, stage: Language) -> None:
        forms = [form_of(cls) for cls in stage.productions]
        roles = [Mark.BINDER, *[Mark.EXPORTED] * any(form.collects for form in forms)]
        # In a namespace that the stage cannot bind, every name is free.
        self.bound = {ns for form in forms for role in roles for ns in form.namespaces_of(role)}
        self.unique = bound_by_two_nodes in stage._invariants.values()

    def scoped(self, tree: Node, pick: Callable[[Sequence[Any]], Any]) -> tuple[Node, list[Node]]:
        """`tree` with each use given a name in scope, and the nodes for which there is none."""
        if not self.bound:
            return tree, []
        taken: set[Name] = set()

        def bind(name: Name) -> str:
            return _unused(name, taken) if self.unique else name.text

        def refer(node: Node, slot: Slot, text: str, visible: Visible) -> Any:
            if visible and text not in visible:
                text = pick([*visible])
            return visible.get(text, text)

        tree = rebind(tree, bind, refer)
        return tree, [node for node, slot, _ in unresolved(tree) if slot.namespace in self.bound]


def distinct(node: Node) -> Node:
    """`node` with no name repeated among its own binders."""
    form, taken = form_of(type(node)), set[Name]()
    if not form.namespaces:
        return node
    parts = [
        _unused(Name(slot.namespace, part), taken) if slot.role is Mark.BINDER else part
        for slot, part in form.parts(node)
    ]
    return form.rebuilt(node, parts)


def _unused(name: Name, taken: set[Name]) -> str:
    """Find the first of `x`, `x1`, `x2`... that is not in `taken`, and add it there."""
    spellings = (Name(name.namespace, f"{name.text}{number or ''}") for number in count())
    new = next(each for each in spellings if each not in taken)
    taken.add(new)
    return new.text
