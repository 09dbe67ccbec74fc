"""Natural loops, and how they nest."""

from stagewise.graphs.ancestry import Ancestry
from stagewise.graphs.dominators import Dominators
from stagewise.graphs.search import ENTRY, Digraph


class Loops(Ancestry):
    """The natural loops of a graph, in near-linear time. A loop is known by its header.

    An edge to a block that dominates its source is a back edge, from a latch to a header. The loop
    is the header and all that reaches a latch without passing it. A cycle with two ways in is no
    natural loop.

    As a tree, `parent[b]` is the header of the nearest loop around `b`, other than one that `b`
    itself heads, or `ENTRY` if there is none.
    """

    def __init__(self, graph: Digraph, dominators: Dominators) -> None:
        self.latches: dict[int, list[int]] = {}  # of each header, outer loops first
        for block in dominators.parent:  # in reverse postorder
            if back := [p for p in graph.predecessors[block] if dominators.dominates(block, p)]:
                self.latches[block] = back
        around = _headers_around(graph, self.latches)
        super().__init__(ENTRY, {block: around.get(block, ENTRY) for block in dominators.parent})
        self.depth = {ENTRY: 0}  # how many loops hold each block
        for block, header in self.parent.items():
            self.depth[block] = self.depth[header] + (block in self.latches)

    contains = Ancestry.is_above

    def innermost(self, block: int) -> int:
        """The header of the smallest loop that holds `block`, or `ENTRY`."""
        return block if block in self.latches else self.parent.get(block, ENTRY)

    def blocks(self, header: int) -> list[int]:
        """All the blocks of a loop, those of inner loops too, with the header first."""
        found = [header]
        for block in found:
            found += self.children[block]
        return found


def _headers_around(graph: Digraph, latches: dict[int, list[int]]) -> dict[int, int]:
    """Map each block in a loop to the header of the nearest loop around it.

    The walk goes back from the latches, inner loops first. A finished loop is then merged into its
    header, as in union-find, so that outer loops do not walk it again.
    """
    around: dict[int, int] = {}
    merged: dict[int, int] = {}  # `around`, with its paths compressed
    for header in reversed(latches):
        stack = [*latches[header]]
        while stack:
            path = [stack.pop()]
            while path[-1] in merged:
                path.append(merged[path[-1]])
            block = path.pop()
            for inner in path:
                merged[inner] = block
            if block != header:
                around[block] = merged[block] = header
                stack += graph.predecessors[block]
    return around
