"""`analysis`: a fold over a tree."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from stagewise.framework.nodes.node import Node, children
from stagewise.framework.nodes.run import IDLE, current

T = TypeVar("T")


def analysis(combine: Callable[[Any, list[T]], T]) -> Callable[[Node], T]:
    """Make a fold from a function of a node and its children's results, left to right.

    Results are kept while a pass runs, so asking at every node costs one walk in all.
    """

    @functools.wraps(combine)
    def analyse(root: Node) -> T:
        return _fold(combine, root)

    del analyse.__wrapped__  # its signature is not that of `combine`
    return analyse


def _fold(combine: Callable[[Any, list[T]], T], root: Node) -> T:
    run = current()
    # An entry keeps its node alive, so that no other node can take its id.
    known = {} if run is IDLE else run.memos.setdefault(combine, {})
    stack: list[tuple[Node, list[Node] | None]] = [(root, None)]
    while stack:
        node, below = stack.pop()
        if below is not None:
            known[id(node)] = node, combine(node, [known[id(child)][1] for child in below])
        elif id(node) not in known:
            below = children(node)
            stack.append((node, below))
            stack += [(child, None) for child in reversed(below)]
    result: T = known[id(root)][1]
    return result
