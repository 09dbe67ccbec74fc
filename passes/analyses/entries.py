"""Which statements a `goto` can enter from outside."""

from stagewise import Node, children
from stagewise.languages.invariants import targets
from stagewise.languages.syntax import Goto, JumpTable, Label, Procedure

_MENTIONS = (Label, Goto, JumpTable)


def entered(procedure: Procedure) -> set[int]:
    """The `id` of each node that holds a label but not every jump to it."""
    if not procedure.contains(Label):
        return set()
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    for position, stmt in enumerate(procedure.walk(_MENTIONS)):
        for label in (stmt.name,) if isinstance(stmt, Label) else targets(stmt):
            first.setdefault(label, position)
            last[label] = position
    found = set()

    def extent(node: Node, start: int) -> tuple[int, int, int]:
        """The position after `node`, and the first and last mention of the labels in it."""
        end, low, high = start + isinstance(node, _MENTIONS), start, -1
        if isinstance(node, Label):
            low, high = first[node.name], last[node.name]
        for child in children(node):
            if child.contains(_MENTIONS):
                end, lowest, highest = extent(child, end)
                low, high = min(low, lowest), max(high, highest)
        if low < start or high >= end:
            found.add(id(node))
        return end, low, high

    extent(procedure, 0)
    return found
