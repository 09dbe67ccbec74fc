"""`Graph`: the edges of a function, and the definition and the uses of each value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from stagewise.graphs import ENTRY, Dominators, Loops
from stagewise.graphs.search import depth_first, reverse
from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.names import Names

REMEMBERED = 200  # a graph with fewer blocks than this has its `_Shape` cached


class Use(NamedTuple):
    block: int
    by: x.Instruction | x.End | x.Edge


class _Shape:
    """The analyses that depend only on a function's edges.

    Most passes change no edge, so the cache lets them share the dominators and the loops.
    """

    def __init__(self, successors: tuple[tuple[int, ...], ...]) -> None:
        self.successors = [[*dict.fromkeys(each)] for each in successors]
        self.postorder = depth_first(self.successors, ENTRY)[1]
        self.order = self.postorder[::-1]
        self.predecessors = reverse(self.successors, self.order)

    @cached_property
    def rank(self) -> dict[int, int]:
        return {n: at for at, n in enumerate(self.order)}

    @cached_property
    def dominators(self) -> Dominators:
        return Dominators(self)

    @cached_property
    def loops(self) -> Loops:
        return Loops(self, self.dominators)


_remembered = lru_cache(4096)(_Shape)


class Graph:
    """A function's flow graph. Blocks are known by position, and unreachable ones are ignored."""

    def __init__(self, function: x.Function) -> None:
        self.function = function
        self.blocks: Sequence[Any] = function.blocks
        self.number = number = {each.label: n for n, each in enumerate(function.blocks)}
        ways = tuple([tuple([number[e.label] for e in each.end.edges]) for each in function.blocks])
        self._shape = shape = (_remembered if len(ways) < REMEMBERED else _Shape)(ways)
        self.successors, self.predecessors = shape.successors, shape.predecessors
        self.postorder = shape.postorder
        self.order = shape.order  # each block follows those that dominate it

    @property
    def exits(self) -> list[int]:
        return [n for n in self.order if not self.successors[n]]

    @property
    def rank(self) -> dict[int, int]:
        """The position of each block in `order`."""
        return self._shape.rank

    @property
    def dominators(self) -> Dominators:
        return self._shape.dominators

    @property
    def loops(self) -> Loops:
        return self._shape.loops

    @cached_property
    def fresh(self) -> Names:
        """A source of names that no value or block of the function has."""
        return Names.of(self.function)

    @cached_property
    def definition(self) -> dict[str, Any]:
        """The parameter or the instruction that gives each value."""
        blocks = [self.function.blocks[n] for n in self.order]
        return {v.dest: v for block in blocks for v in block.params + block.body if v.dest}

    @cached_property
    def home(self) -> dict[str, int]:
        """The block that defines each value."""
        blocks = self.function.blocks
        return {v.dest: n for n in self.order for v in blocks[n].params + blocks[n].body if v.dest}

    @cached_property
    def constants(self) -> dict[str, Any]:
        return {name: each.value for name, each in self.definition.items() if type(each) is x.Const}

    @cached_property
    def uses(self) -> defaultdict[str, list[Use]]:
        """The uses of each value: one for each time that it is an operand."""
        found = defaultdict[str, list[Use]](list)
        for n in self.order:
            for each in x.readers(self.function.blocks[n]):
                for name in each.args:
                    found[name].append(Use(n, each))
        return found

    @cached_property
    def _incoming(self) -> defaultdict[int, list[tuple[int, x.Edge]]]:
        found = defaultdict[int, list[tuple[int, x.Edge]]](list)
        for source in self.order:
            for edge in self.function.blocks[source].end.edges:
                found[self.number[edge.label]].append((source, edge))
        return found

    def incoming(self, block: int) -> Iterator[tuple[int, x.Edge]]:
        """Each edge into a block, with the block that it leaves."""
        return iter(self._incoming[block])

    def preorder(self) -> Iterator[int]:
        """The dominator tree, depth first."""
        stack, children = [ENTRY], self.dominators.children
        while stack:
            yield (block := stack.pop())
            stack += children[block][::-1]

    def innermost_loops(self) -> list[int]:
        """The headers of the loops that hold no other."""
        outer = {self.loops.parent[header] for header in self.loops.latches}
        return [header for header in self.loops.latches if header not in outer]

    def is_invariant(self, name: str, header: int) -> bool:
        return not self.loops.contains(header, self.home[name])
