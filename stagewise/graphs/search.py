"""Depth-first search of numbered blocks."""

from collections.abc import Sequence
from typing import Protocol

ENTRY = 0

Adjacency = Sequence[Sequence[int]]


class Digraph(Protocol):
    """All that dominators and loops need. `predecessors` has only blocks that `ENTRY` reaches."""

    @property
    def successors(self) -> Adjacency: ...
    @property
    def predecessors(self) -> Adjacency: ...


def depth_first(successors: Adjacency, root: int) -> tuple[dict[int, int], list[int]]:
    """Give the search tree, as each block's parent in preorder, and the blocks in postorder.

    The search takes later blocks first, so that reverse postorder stays near the order of the text.
    """
    parent: dict[int, int] = {}
    postorder, path = [], [root]
    stack: list[int | None] = [root]  # `None` marks where the last block of `path` is finished
    while stack:
        if (block := stack.pop()) is None:
            postorder.append(path.pop())
        elif block not in parent:
            parent[block] = path[-1]
            path.append(block)
            stack.append(None)
            stack += sorted(successors[block])
    return parent, postorder


def reverse(successors: Adjacency, sources: Sequence[int]) -> list[list[int]]:
    """The predecessors of each block, among `sources` and in their order."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for source in sources:
        for successor in successors[source]:
            predecessors[successor].append(source)
    return predecessors
