"""How a stage's procedures hold their code: as one list with labels, or as named blocks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from stagewise.framework import Node, SchemaError, Span, fresh
from stagewise.graphs.graph import Block, FlowGraph, Piece
from stagewise.graphs.jumps import jump_fields, retargeted, targets
from stagewise.graphs.search import ENTRY


class _Flow(ABC):
    """How to see a procedure's blocks. Calling a flow gives the graph, in linear time."""

    def __init__(
        self,
        procedure: type[Node],
        falls_through: Callable[[Any], bool],
        goto: Callable[[Any], Node] | None,
    ) -> None:
        if goto and targets(jump := goto("L")) != ["L"]:
            raise SchemaError(f"mark the label of {type(jump).__name__} as a JumpTarget[str]")
        self.procedure, self.falls_through, self._goto = procedure, falls_through, goto

    def __call__(self, procedure: Node) -> FlowGraph:
        if not isinstance(procedure, self.procedure):
            wanted, found = self.procedure.__name__, type(procedure).__name__
            raise SchemaError(f"this flow gives the graph of a {wanted}, not of a {found}")
        blocks, block_at, following = self._read(procedure)
        return FlowGraph(self, procedure, blocks, block_at, following, range(len(blocks)))

    def goto(self, label: str) -> Node:
        if self._goto is None:
            raise SchemaError("this edit needs a new jump, so give the flow a `goto`")
        return self._goto(label)

    def stray_jumps(self, tree: Node) -> Iterator[tuple[Any, str]]:
        """An invariant: each jump has its label, and no label stands twice."""
        for procedure in tree.walk(self.procedure):
            try:
                self(procedure)
            except SchemaError as error:
                yield error.node or procedure, str(error)

    def _is_label(self, statement: Node) -> bool:
        return False

    @abstractmethod
    def assemble(self, procedure: Any, pieces: Sequence[Piece]) -> Any: ...

    @abstractmethod
    def _read(self, procedure: Any) -> tuple[list[Block], dict[str, int], list[int | None]]:
        """The blocks, the block at each label, and the one that each would fall into."""

    def _cut(self, code: Block, label: type[Node] | None = None) -> list[Block]:
        """Cut code into blocks. One starts after each jump, and at the first of adjacent labels."""
        starts, falls_through = [0], self.falls_through
        ended = labelled = False
        for index, statement in enumerate(code):
            kind: type = type(statement)
            if ended or (kind is label and not labelled):
                starts.append(index)
            labelled = kind is label
            ended = not labelled and (
                not falls_through(statement) or bool(jump_fields(kind) and targets(statement))
            )
        return [code[start:end] for start, end in pairwise([*starts, len(code)])]


class LinearFlow(_Flow):
    """For a `procedure` whose `field` is a tuple of statements, labels among them.

    The first field of the production `label` is its name. `falls_through(statement)` says whether
    control can go on to the next one. `goto(name)` makes a jump, which only edits need.
    """

    def __init__(
        self,
        procedure: type[Node],
        field: str,
        *,
        label: type[Node],
        falls_through: Callable[[Any], bool],
        goto: Callable[[Any], Node] | None = None,
    ) -> None:
        if not hasattr(procedure, field):
            raise SchemaError(f"{procedure.__name__} has no field {field!r} to hold its code")
        super().__init__(procedure, falls_through, goto)
        self._field = field
        self.label: Any = label

    def _is_label(self, statement: Node) -> bool:
        return type(statement) is self.label

    def _read(self, procedure: Any) -> tuple[list[Block], dict[str, int], list[int | None]]:
        label, name = self.label, self.label.__match_args__[0]
        blocks = self._cut(getattr(procedure, self._field), label)
        block_at: dict[str, int] = {}
        for n, block in enumerate(blocks):
            for statement in block:
                if type(statement) is not label:
                    break
                if (found := getattr(statement, name)) in block_at:
                    raise SchemaError(f"the label {found!r} stands twice")
                block_at[found] = n
        return blocks, block_at, [*range(1, len(blocks)), None]

    def assemble(self, procedure: Any, pieces: Sequence[Piece]) -> Any:
        code: list[Node] = []
        onward, spans = None, self._spans(pieces)
        for labels, block, runs_into in pieces:
            if onward is not None and onward not in labels:
                code.append(self.goto(onward).replace(span=spans[onward]))
            own = [each for each in block if type(each) is self.label]  # these keep their spans
            code += dict.fromkeys([*own, *(self.label(x, span=spans[x]) for x in labels)])
            code += [each for each in block if type(each) is not self.label]
            onward = runs_into
        return procedure.replace(**{self._field: tuple(code)})

    def _spans(self, pieces: Sequence[Piece]) -> dict[str, Span | None]:
        """Give each label a span, for the new labels and jumps to take.

        It is that of its block's first statement. A block that was unlabelled takes the span of the
        label that it runs into.
        """
        spans = {x: block[0].span if block else None for labels, block, _ in pieces for x in labels}
        for labels, block, runs_into in pieces:
            if runs_into and not (block and self._is_label(block[0])):
                spans |= dict.fromkeys(labels, spans[runs_into])
        return spans


class BlockFlow(_Flow):
    """For a `procedure` of named blocks: `blocks(procedure)` maps each label to its statements.

    It starts at the label `entry(procedure)`, by default the first. `falls_through(statement)`
    says whether control can go on within the block; by default only a jump stops it. Only edits
    need `goto(label)`, which makes a jump, and `rebuild(procedure, blocks)`, which undoes `blocks`.
    """

    def __init__(
        self,
        procedure: type[Node],
        blocks: Callable[[Any], Mapping[Any, Iterable[Node]]],
        *,
        entry: Callable[[Any], str] | None = None,
        falls_through: Callable[[Any], bool] = lambda statement: not targets(statement),
        goto: Callable[[Any], Node] | None = None,
        rebuild: Callable[[Any, dict[Any, Block]], Node] | None = None,
    ) -> None:
        super().__init__(procedure, falls_through, goto)
        self._blocks, self._entry, self._rebuild = blocks, entry, rebuild

    def _read(self, procedure: Any) -> tuple[list[Block], dict[str, int], list[int | None]]:
        """Cut each named block after any jump in its middle. The first part keeps the name."""
        blocks: list[Block] = [()]
        block_at: dict[str, int] = {}
        following: list[int | None] = [None]
        for label, statements in self._blocks(procedure).items():
            block_at[label] = len(blocks)
            blocks += self._cut(tuple(statements))
            following += [*range(block_at[label] + 1, len(blocks)), None]
        if block_at:
            if (entry := self._start(procedure)) not in block_at:
                raise SchemaError(f"there is no block {entry!r} to start at")
            following[ENTRY] = block_at[entry]
        return blocks, block_at, following

    def assemble(self, procedure: Any, pieces: Sequence[Piece]) -> Any:
        """Rebuild the procedure.

        If an edit put code before the entry block, that code takes the entry's label, so that it
        runs first, and the old entry block gets a fresh one.
        """
        if self._rebuild is None:
            raise SchemaError("to put an edited graph back, give its flow a `rebuild`")
        entry = self._start(procedure)
        first: list[Node] = []  # what runs before the block that was the entry
        named: dict[str, list[Node]] = {}
        code = first
        for labels, block, runs_into in pieces:
            if labels:
                code = named[labels[0]] = []
            code += block
            if runs_into is not None and (code or code is not first or runs_into != entry):
                code.append(self.goto(runs_into))
        moved = {entry: fresh("block")} if first else {}
        renamed = {entry: first} if first else {}
        renamed |= {moved.get(label, label): code for label, code in named.items()}
        blocks = {to: tuple([retargeted(x, moved) for x in code]) for to, code in renamed.items()}
        return self._rebuild(procedure, blocks)

    def _start(self, procedure: Any) -> Any:
        return self._entry(procedure) if self._entry else next(iter(self._blocks(procedure)), None)
