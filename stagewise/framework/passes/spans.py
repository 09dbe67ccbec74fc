"""The span of a node that is made once and used in many places."""

from typing import TypeVar

from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.run import current
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import nodes_in
from stagewise.framework.passes.splicing import placed

N = TypeVar("N", bound=Node)


def here(node: N) -> N:
    """A copy of `node` as if it were built now: all of it has the span of the node worked on."""
    changes = {}
    for field in SHAPES[type(node)].branches:
        old = getattr(node, field.name)
        changes[field.name] = placed(field.kind, old, iter([here(each) for each in nodes_in(old)]))
    return node.replace(**changes, span=current().span)
