"""How large a piece of code is."""

from collections.abc import Iterable
from itertools import chain, islice

from stagewise import Node


def size(nodes: Iterable[Node], most: int) -> int:
    """The number of nodes in some trees, or `most + 1` if it is greater: counting stops there."""
    return len([*islice(chain.from_iterable(node.walk() for node in nodes), most + 1)])
