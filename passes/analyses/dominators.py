"""Dominators: a block dominates another if every path from the entry to that one passes it."""

from stagewise.passes.analyses.ancestry import Ancestry
from stagewise.passes.analyses.cfg import ENTRY, Graph, depth_first

__all__ = ["Dominators"]


class Dominators(Ancestry):
    """The dominator tree of the blocks that can be reached.

    `parent[b]` is the immediate dominator of `b`, and `children[b]` are in reverse postorder.
    """

    def __init__(self, graph: Graph) -> None:
        immediate = _immediate_dominators(graph)
        super().__init__(ENTRY, {block: immediate[block] for block in graph.order[1:]})

    dominates = Ancestry.is_above


def _immediate_dominators(graph: Graph) -> dict[int, int]:
    """Lengauer and Tarjan's algorithm with path compression, in O(edges * log blocks)."""
    preorder, _, parent = depth_first(graph.successors)
    semi = {block: number for number, block in enumerate(preorder)}
    best = {block: block for block in preorder}
    ancestor: dict[int, int] = {}  # the forest of the blocks that are done

    def least_on_path(block: int) -> int:
        """The block of least semidominator between `block` and its root, the root left out."""
        path, top = [], block
        while top in ancestor and ancestor[top] in ancestor:
            path.append(top)
            top = ancestor[top]
        for each in reversed(path):
            above = ancestor[each]
            if semi[best[above]] < semi[best[each]]:
                best[each] = best[above]
            ancestor[each] = ancestor[above]
        return best[block]

    immediate: dict[int, int] = {}
    waiting: dict[int, list[int]] = {}  # the blocks of which each is the semidominator
    for block in preorder[:0:-1]:
        for source in graph.predecessors[block]:
            semi[block] = min(semi[block], semi[least_on_path(source)])
        waiting.setdefault(preorder[semi[block]], []).append(block)
        ancestor[block] = parent[block]
        for each in waiting.pop(parent[block], ()):
            least = least_on_path(each)
            immediate[each] = least if semi[least] < semi[each] else parent[block]
    for block in preorder[1:]:
        if immediate[block] != preorder[semi[block]]:
            immediate[block] = immediate[immediate[block]]
    return immediate
