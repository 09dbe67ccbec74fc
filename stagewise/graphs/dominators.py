"""Dominators: a block dominates another if every path from the entry to that one passes it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from stagewise.graphs.ancestry import Ancestry
from stagewise.graphs.search import ENTRY, Adjacency, Digraph, depth_first, reverse

EXIT = -1  # a virtual block after every exit. As an index, -1 is the last item of a list.


class _DominatorTree(Ancestry):
    def __init__(self, root: int, successors: Adjacency, predecessors: Adjacency) -> None:
        parent, postorder = depth_first(successors, root)
        immediate = _immediate_dominators(parent, predecessors)
        super().__init__(root, {block: immediate[block] for block in postorder[-2::-1]})
        self._predecessors = predecessors

    dominates = Ancestry.is_above

    @cached_property
    def frontiers(self) -> dict[int, set[int]]:
        """Each block's dominance frontier, which is where its dominance ends.

        `b` is in the frontier of `a` if `a` dominates a predecessor of `b`, but does not strictly
        dominate `b`. The join after an `if` is in the frontier of each arm.
        """
        frontiers: dict[int, set[int]] = {block: set() for block in self.children}
        for block, dominator in self.parent.items():
            for runner in self._predecessors[block]:
                while runner != dominator and block not in frontiers[runner]:
                    frontiers[runner].add(block)
                    runner = self.parent[runner]
        return frontiers


class Dominators(_DominatorTree):
    """The dominator tree of the blocks that can be reached.

    `parent[b]` is the immediate dominator of `b`, and `children[b]` are in reverse postorder.
    """

    def __init__(self, graph: Digraph) -> None:
        super().__init__(ENTRY, graph.successors, graph.predecessors)


class _WithExits(Digraph, Protocol):
    @property
    def exits(self) -> Sequence[int]: ...
    @property
    def postorder(self) -> Sequence[int]: ...


class PostDominators(_DominatorTree):
    """The dominators of the reversed graph. A block is control-dependent on its frontier.

    So that every block which can be reached is in the tree, an endless loop counts as leaving at
    its last block in reverse postorder. Such blocks are among `exits`.
    """

    def __init__(self, graph: _WithExits) -> None:
        self.exits = sorted({*graph.exits}.intersection(graph.postorder))
        stuck, leaving = {*graph.postorder}, [*self.exits]
        for last in graph.postorder:
            while leaving:
                if (block := leaving.pop()) in stuck:
                    stuck.remove(block)
                    leaving += graph.predecessors[block]
            if last in stuck:
                self.exits.append(last)
                leaving.append(last)
        backwards = [*graph.predecessors, self.exits]
        super().__init__(EXIT, backwards, reverse(backwards, [EXIT, *graph.postorder]))


def _immediate_dominators(parent: dict[int, int], predecessors: Adjacency) -> dict[int, int]:
    """Lengauer and Tarjan's algorithm with path compression, in O(edges * log blocks)."""
    preorder = [*parent]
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
    waiting: dict[int, list[int]] = {}  # by semidominator, the blocks that have it
    for block in preorder[:0:-1]:
        for source in predecessors[block]:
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
