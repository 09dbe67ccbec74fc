"""`FlowGraph`: the basic blocks of a procedure, the edges between them, and edits of both."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, Protocol

from stagewise.framework import Node, SchemaError, fresh
from stagewise.framework.nodes.errors import suggestion
from stagewise.graphs.dominators import Dominators
from stagewise.graphs.jumps import targets, with_targets
from stagewise.graphs.search import ENTRY, depth_first, reverse

Block = tuple[Any, ...]
Edge = tuple[int, int]  # a block, and an index into its `edges`
Piece = tuple[list[str], Block, str | None]  # labels, statements, and the label that they run into


class Flow(Protocol):
    """What a graph needs from the `LinearFlow` or `BlockFlow` that made it."""

    falls_through: Callable[[Any], bool]

    def goto(self, label: str) -> Node: ...
    def _is_label(self, statement: Node) -> bool: ...
    def assemble(self, procedure: Any, pieces: Sequence[Piece]) -> Any: ...


class FlowGraph:
    """Numbered blocks, in each of which only the last statement may jump.

    Block `ENTRY` has no label, so no edge leads to it. An edit gives a new graph, in which every
    block keeps its number and the new ones come last.
    """

    def __init__(
        self,
        flow: Flow,
        procedure: Node,
        blocks: Sequence[Block],
        block_at: Mapping[str, int],
        following: Sequence[int | None],
        layout: Sequence[int],
    ) -> None:
        self._flow, self._procedure = flow, procedure
        self._following = following  # the block that each block would fall into
        self._layout = layout  # the blocks, in the order in which they are written
        self.blocks = blocks
        self.block_at = block_at  # the block that each label starts
        self.edges: list[list[int]] = []  # by block: its jump's targets, then any fall-through
        self.falls_into: dict[int, int] = {}
        self.exits: list[int] = []  # the blocks that leave the procedure, or run off its end
        for n, (block, onward) in enumerate(zip(blocks, following, strict=True)):
            self.edges.append(edges := [])
            for label in targets(block[-1]) if block else ():
                if label not in block_at:
                    raise self._no_label(label, block[-1])
                edges.append(block_at[label])
            falls = not block or flow.falls_through(block[-1])
            if falls and onward is not None:
                self.falls_into[n] = onward
                edges.append(onward)
            elif falls or not edges:
                self.exits.append(n)
        _, self.postorder = depth_first(self.edges, ENTRY)  # only what can be reached
        self.reverse_postorder = self.postorder[::-1]

    @cached_property
    def successors(self) -> list[list[int]]:
        """The blocks that each block may go to, without repeats."""
        return [[*dict.fromkeys(to)] if len(to) > 1 else to for to in self.edges]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """The reachable blocks that may go to each block, without repeats."""
        return reverse(self.successors, self.reverse_postorder)

    @cached_property
    def statements(self) -> list[Any]:
        """The statements of every block in turn. A statement's position is its index here."""
        return [statement for block in self.blocks for statement in block]

    def positions(self, block: int) -> range:
        return range(self._starts[block], self._starts[block + 1])

    def label(self, block: int) -> str | None:
        return self._labels[block][0] if block in self._labels else None

    def critical_edges(self) -> list[Edge]:
        """The edges that leave a block with several ways out, for one with several ways in."""
        ways = {n: self.edges[n] for n in self.reverse_postorder}
        ways_in, exits = Counter([to for out in ways.values() for to in out]), {*self.exits}
        forks = [(n, out) for n, out in ways.items() if len(out) + (n in exits) > 1]
        return [(n, index) for n, out in forks for index, to in enumerate(out) if ways_in[to] > 1]

    def with_blocks(self, changed: Mapping[int, Iterable[Node]]) -> "FlowGraph":
        """Give a graph with other statements in some blocks. Each block keeps its labels."""
        blocks = [*self.blocks]
        for block, statements in changed.items():
            if block not in range(len(blocks)):
                raise SchemaError(f"there is no block {block!r}: the last is {len(blocks) - 1}")
            blocks[block] = self._basic(statements, self.blocks[block])
        rest = self.block_at, self._following, self._layout
        return FlowGraph(self._flow, self._procedure, blocks, *rest)

    def split_edges(self, code: Mapping[Edge, Iterable[Node]]) -> "FlowGraph":
        """Give a graph with a new block of code on each of these edges."""
        for block, index in code:
            if block not in range(len(self.blocks)) or index not in range(len(self.edges[block])):
                raise SchemaError(f"block {block!r} has no edge {index!r}")
        return self._interposed([([edge], each) for edge, each in code.items()], "edge")

    def with_preheaders(self, code: Mapping[int, Iterable[Node]]) -> "FlowGraph":
        """Give a graph with a new block before each header, on every edge but the back edges."""
        dominators = Dominators(self)
        entering: dict[int, list[Edge]] = {header: [] for header in code}
        for block in self.reverse_postorder:
            for index, to in enumerate(self.edges[block]):
                if to in entering and not dominators.dominates(to, block):
                    entering[to].append((block, index))
        for header, edges in entering.items():
            if not edges:
                raise SchemaError(f"block {header!r} can have no preheader: no edge enters it")
        return self._interposed([(entering[n], each) for n, each in code.items()], "before")

    def rebuild(self) -> Any:
        """The procedure, with the labels and jumps that the edits call for."""
        labels = {**self._labels}
        for block, after in pairwise([*self._layout, None]):
            if block in self.falls_into and (to := self.falls_into[block]) != after:
                labels[to] = labels.get(to) or [fresh("block")]
        runs_into = {n: labels[to][0] for n, to in self.falls_into.items() if to in labels}
        pieces = [(labels.get(n, []), self.blocks[n], runs_into.get(n)) for n in self._layout]
        return self._flow.assemble(self._procedure, pieces)

    @cached_property
    def _starts(self) -> list[int]:
        return [*accumulate(map(len, self.blocks), initial=0)]

    @cached_property
    def _labels(self) -> dict[int, list[str]]:
        labels: dict[int, list[str]] = {}
        for label, block in self.block_at.items():
            labels.setdefault(block, []).append(label)
        return labels

    def _no_label(self, label: str, jump: Node) -> SchemaError:
        hint = suggestion(str(label), map(str, self.block_at))
        error = SchemaError(f"there is no label {label!r}, for {jump!r}{hint}")
        error.node = jump
        return error

    def _basic(self, statements: Iterable[Node], old: Block = ()) -> Block:
        block = tuple(statements)
        for each in filter(self._flow._is_label, block):
            if each not in old:
                raise SchemaError(f"an edit cannot put {each!r} in another block")
        for each in block[:-1]:
            if targets(each) or not self._flow.falls_through(each):
                raise SchemaError(f"only a block's last statement may jump, not {each!r}")
        return block

    def _interposed(self, new: list[tuple[list[Edge], Iterable[Node]]], hint: str) -> "FlowGraph":
        """Each new block takes over some edges, and runs into the block that they all led to.

        A new block is written after a block that falls into it, or else before its successor.
        """
        blocks, block_at, following = [*self.blocks], {**self.block_at}, [*self._following]
        place: dict[int, float] = {block: at for at, block in enumerate(self._layout)}
        renamed: dict[int, dict[int, str]] = {}  # by block and index of edge, the new label
        for n, (edges, statements) in enumerate(new, len(blocks)):
            label, successor = fresh(hint), self.edges[edges[0][0]][edges[0][1]]
            if not (block := self._basic(statements)):  # an empty block would vanish from the text
                block_at[onward := self.label(successor) or fresh("block")] = successor
                block = (self._flow.goto(onward),)
            blocks.append(block)
            following.append(successor)
            place[n] = place[successor] - 0.25
            for source, index in edges:
                if source in self.falls_into and index == len(self.edges[source]) - 1:
                    following[source], place[n] = n, place[source] + 0.25
                else:
                    block_at[label] = n
                    renamed.setdefault(source, {})[index] = label
        for source, labels in renamed.items():
            *rest, jump = blocks[source]
            old = enumerate(targets(jump))
            blocks[source] = *rest, with_targets(jump, [labels.get(i, to) for i, to in old])
        layout = sorted(place, key=place.__getitem__)
        return FlowGraph(self._flow, self._procedure, blocks, block_at, following, layout)
