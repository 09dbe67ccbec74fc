"""One solver for every dataflow problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any, Generic, TypeVar

from stagewise.framework import LimitError, remark, tally
from stagewise.graphs.graph import Edge, FlowGraph
from stagewise.graphs.search import ENTRY

Fact = TypeVar("Fact")
Transfer = Callable[[Fact], Fact]


class Problem(ABC, Generic[Fact]):
    """A dataflow problem. Facts are never changed in place, and `None` marks unreached code."""

    backward = False
    boundary: Fact  # holds at the entry, or for a backward problem at the exits
    optimistic: Fact | None = None  # what the other blocks start from

    @abstractmethod
    def join(self, a: Fact, b: Fact) -> Fact:
        """What holds where two paths meet."""

    def transfer(self, stmt: Any) -> Transfer[Fact] | None:
        """Give the statement's effect on a fact, or `None`. It is called once per statement."""
        raise NotImplementedError(f"{type(self).__name__} needs a `transfer` or a `transfer_at`")

    def transfer_at(self, stmt: Any, position: int) -> Transfer[Fact] | None:
        """Override this in place of `transfer` if equal statements must be told apart."""
        return self.transfer(stmt)

    def along(self, fact: Fact, edge: Edge, graph: FlowGraph) -> Fact | None:
        """The fact after it crosses an edge, or `None` if control cannot take that edge."""
        return fact

    def widen(self, old: Fact, new: Fact) -> Fact:
        """Weaken `new` on an edge that closes a cycle, so that the solver reaches a fixed point."""
        return new


class Facts(Generic[Fact]):
    """`before` and `after` have a fact for each position, `at_start` and `at_end` for each block.

    The names follow the program's order: even in a backward problem, `before[n]` holds just before
    statement `n` runs.
    """

    def __init__(self, points: list[list[Fact | None]]) -> None:
        self._points = points  # for each block, the fact before each statement and after the last

    @cached_property
    def before(self) -> list[Fact | None]:
        return [fact for block in self._points for fact in block[:-1]]

    @cached_property
    def after(self) -> list[Fact | None]:
        return [fact for block in self._points for fact in block[1:]]

    @cached_property
    def at_start(self) -> list[Fact | None]:
        return [block[0] for block in self._points]

    @cached_property
    def at_end(self) -> list[Fact | None]:
        return [block[-1] for block in self._points]


class UnsettledError(LimitError):
    """The solver gave up."""


def solve(graph: FlowGraph, problem: Problem[Fact], *, effort: float = 1000) -> Facts[Fact]:
    """Find the fixed point. Raise `LimitError` after `effort` visits per statement, on average."""
    positions, transfer_at = count(), problem.transfer_at
    transfers = [[transfer_at(each, next(positions)) for each in block] for block in graph.blocks]
    return settle(graph, problem, transfers, effort)


def settle(
    graph: FlowGraph,
    problem: Problem[Fact],
    transfers: Sequence[Sequence[Transfer[Fact] | None]],
    effort: float,
) -> Facts[Fact]:
    """A worklist that always takes the earliest block in the direction of flow."""
    step = -1 if problem.backward else 1
    order, onward = graph.reverse_postorder[::step], _onward(graph, problem.backward)
    rank = {block: rank for rank, block in enumerate(order)}
    points: list[list[Fact | None]] = [[None] * (len(each) + 1) for each in transfers]
    inflow = dict.fromkeys(order, problem.optimistic)
    inflow |= dict.fromkeys(graph.exits if problem.backward else [ENTRY], problem.boundary)

    def is_news(fact: Fact, edge: Edge, source: int, target: int) -> bool:
        """Carry a fact along an edge, and say whether it changes what flows into the target."""
        old = inflow[target]
        if old is not None and rank[target] <= rank[source]:
            fact = problem.widen(old, fact)  # before `along`, so a loop's test can narrow it
        new = problem.along(fact, edge, graph)
        if new is None or new is old:
            return False
        inflow[target] = new = new if old is None else problem.join(old, new)
        return new != old

    budget = effort * (sum(map(len, points)) + sum(map(len, onward)))
    queue = [rank[block] for block in order if inflow[block] is not None]
    waiting = set(queue)
    while queue:
        if budget <= 0:
            at, name = next(iter(graph.blocks[order[queue[0]]]), None), type(problem).__name__
            remark(at, "gave up: {} had not settled after {} visits a statement", name, effort)
            tally("gave up")
            raise UnsettledError(
                f"the facts had not settled after {effort} visits a statement; `widen` can help"
            )
        waiting.remove(first := heappop(queue))
        fact = inflow[block := order[first]]
        assert fact is not None
        facts: list[Fact | None] = [fact]
        for transfer in transfers[block][::step]:
            facts.append(fact := transfer(fact) if transfer else fact)
        points[block] = facts[::step]
        budget -= len(facts) + len(onward[block])
        for edge, target in onward[block]:
            if is_news(fact, edge, block, target) and rank[target] not in waiting:
                waiting.add(rank[target])
                heappush(queue, rank[target])
    return Facts(points)


def _onward(graph: FlowGraph, backward: bool) -> list[list[tuple[Edge, int]]]:
    """The edges by which facts leave each block, each with the block at its other end."""
    onward: list[list[tuple[Edge, int]]] = [[] for _ in graph.blocks]
    for block in graph.reverse_postorder:
        for index, to in enumerate(graph.edges[block]):
            source, target = (to, block) if backward else (block, to)
            onward[source].append(((block, index), target))
    return onward
