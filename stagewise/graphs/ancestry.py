"""A tree of blocks that tells whether one is above another without following parent links."""

from bisect import bisect_right
from collections.abc import Mapping


class Ancestry:
    """A tree, given as `parent`, which must list each block after that block's own parent."""

    def __init__(self, root: int, parent: Mapping[int, int]) -> None:
        self.parent = parent
        self.children: dict[int, list[int]] = {root: []}
        self._size = dict.fromkeys([root, *parent], 1)
        for block in reversed([*parent]):
            self._size[parent[block]] += self._size[block]
        # In preorder, a block's descendants are the numbers that follow its own.
        self._number, free = {root: 0}, {root: 1}
        for block, above in parent.items():
            self.children[above].append(block)
            self.children[block] = []
            self._number[block], free[block] = free[above], free[above] + 1
            free[above] += self._size[block]

    def is_above(self, ancestor: int, block: int) -> bool:
        """Whether `ancestor` is `block` or lies on its path to the root. It takes constant time."""
        return 0 <= self._number[block] - self._number[ancestor] < self._size[ancestor]

    def child_towards(self, ancestor: int, block: int) -> int:
        """The child of `ancestor` that is above `block`, which must lie strictly below it."""
        children, number = self.children[ancestor], self._number
        return children[bisect_right(children, number[block], key=number.__getitem__) - 1]
