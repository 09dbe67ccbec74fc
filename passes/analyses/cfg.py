"""The control-flow graph of a Linear procedure."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

from stagewise import Node, SchemaError
from stagewise.framework.stages.amendments import is_built_in
from stagewise.languages import syntax as s
from stagewise.languages.invariants import ENDINGS, targets
from stagewise.languages.linear import Linear

__all__ = ["ENTRY", "Graph", "control_flow"]

ENTRY = 0

_BOUNDARIES = frozenset((*ENDINGS, s.Branch))


class Graph(NamedTuple):
    """Basic blocks, numbered in the order of the text. Nothing jumps to block `ENTRY`.

    A block is some labels, then statements of which only the last may jump. Unless that one is
    among `ENDINGS`, control can fall into the next block, which is then its last successor.
    """

    blocks: Sequence[s.Body]
    block_at: Mapping[str, int]  # the block that each label starts
    successors: Sequence[Sequence[int]]  # each once
    predecessors: Sequence[Sequence[int]]  # each once, and only those that can be reached
    order: Sequence[int]  # the blocks that can be reached, in reverse postorder

    def falls_through(self, block: int) -> bool:
        return _is_open(self.blocks[block]) and block + 1 < len(self.blocks)

    def body(self, changed: Mapping[int, Sequence[s.Stmt]] | None = None) -> s.Body:
        """The statements again, with those of some blocks changed."""
        new = changed or {}
        return tuple([stmt for n, block in enumerate(self.blocks) for stmt in new.get(n, block)])


def control_flow(body: s.Body, *, quiet: bool = False) -> Graph:
    """The graph of a Linear procedure's body, in linear time.

    A statement of another stage is a `SchemaError`. Any other node that Linear lacks, such as a
    plugin's, is taken not to jump, and unless `quiet` a `RuntimeWarning` says so.
    """
    is_linear = Linear.covers(s.main_program(*body))  # quicker than asking of each statement
    for stmt in () if is_linear else filterfalse(Linear.covers, body):
        kind = foreign(stmt)
        if kind is type(stmt) and is_built_in(kind.__module__):
            raise SchemaError(f"control_flow takes Linear code, which has no {kind.__name__}")
        if not quiet:
            message = f"Linear has no {kind.__name__}, so control_flow takes it not to jump"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    blocks = _basic_blocks(body)
    block_at = {
        stmt.name: n for n, block in enumerate(blocks) for stmt in block if type(stmt) is s.Label
    }
    successors = []
    for n, block in enumerate(blocks):
        following = [n + 1] if _is_open(block) and n + 1 < len(blocks) else []
        jumps = [block_at[label] for label in targets(block[-1])] if block else []
        successors.append(list(dict.fromkeys(jumps + following)))
    order = depth_first(successors).postorder[::-1]
    predecessors: list[list[int]] = [[] for _ in blocks]
    for n in order:
        for successor in successors[n]:
            predecessors[successor].append(n)
    return Graph(blocks, block_at, successors, predecessors, order)


class Search(NamedTuple):
    preorder: list[int]
    postorder: list[int]
    parent: dict[int, int]  # the block from which each was first reached


def depth_first(successors: Sequence[Sequence[int]]) -> Search:
    """Search from `ENTRY`, later blocks first, so that reverse postorder stays near the text's."""
    search = Search([], [], {})
    stack = [(ENTRY, ENTRY, False)]
    while stack:
        block, source, finished = stack.pop()
        if finished:
            search.postorder.append(block)
        elif block not in search.parent:
            search.parent[block] = source
            search.preorder.append(block)
            stack.append((block, source, True))
            for successor in sorted(successors[block]):
                stack.append((successor, block, False))
    return search


def _is_open(block: s.Body) -> bool:
    return not block or type(block[-1]) not in ENDINGS


def foreign(node: Node) -> type[Node]:
    """The first production that keeps `node` from being Linear."""
    return next(kind for kind in map(type, node.walk()) if kind not in Linear.productions)


def _basic_blocks(body: s.Body) -> list[s.Body]:
    starts = [0]
    previous: type | None = None
    for index, stmt in enumerate(body):
        kind = type(stmt)
        if previous in _BOUNDARIES or (kind is s.Label and previous is not s.Label):
            starts.append(index)
        previous = kind
    return [body[start:end] for start, end in zip(starts, [*starts[1:], len(body)], strict=True)]
