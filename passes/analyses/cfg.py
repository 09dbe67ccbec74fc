"""The control-flow graph of a Linear body, as a plain tuple. `Linear.flow` gives more."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

from stagewise import Node, SchemaError
from stagewise.graphs import ENTRY
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear

__all__ = ["ENTRY", "Graph", "control_flow"]


class Graph(NamedTuple):
    """Basic blocks, numbered in the order of the text. Nothing jumps to block `ENTRY`.

    A block is some labels, then statements of which only the last may jump. Unless that one is
    an ending, control can fall into the next block, which is then its last successor.
    """

    blocks: Sequence[s.Body]
    block_at: Mapping[str, int]  # the block that each label starts
    successors: Sequence[Sequence[int]]  # each once
    predecessors: Sequence[Sequence[int]]  # each once, and only those that can be reached
    order: Sequence[int]  # the blocks that can be reached, in reverse postorder

    def falls_through(self, block: int) -> bool:
        is_open = all(map(Linear.flow.falls_through, self.blocks[block][-1:]))
        return is_open and block + 1 < len(self.blocks)

    def body(self, changed: Mapping[int, Sequence[s.Stmt]] | None = None) -> s.Body:
        """The statements again, with those of some blocks changed."""
        new = changed or {}
        return tuple([stmt for n, block in enumerate(self.blocks) for stmt in new.get(n, block)])


def control_flow(body: s.Body, *, warn: bool = True) -> Graph:
    """The graph of a Linear procedure's body, in linear time.

    A statement of another stage is a `SchemaError`. Any other node that Linear lacks, such as a
    plugin's, is taken not to jump, and with `warn` a `RuntimeWarning` says so.
    """
    procedure = s.main_program(*body)
    for stmt in () if Linear.covers(procedure) else filterfalse(Linear.covers, body):
        kind = foreign(stmt)
        if kind is type(stmt) and kind.__module__.startswith("stagewise.languages."):
            raise SchemaError(f"control_flow takes Linear code, which has no {kind.__name__}")
        if warn:
            message = f"Linear has no {kind.__name__}, so control_flow takes it not to jump"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    graph = Linear.flow(procedure)
    order = graph.reverse_postorder
    return Graph(graph.blocks, graph.block_at, graph.successors, graph.predecessors, order)


def foreign(node: Node) -> type[Node]:
    """The first production that keeps `node` from being Linear."""
    return next(kind for kind in map(type, node.walk()) if kind not in Linear.productions)
