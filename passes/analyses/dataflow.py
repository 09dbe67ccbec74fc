"""One solver for every dataflow problem on a Linear procedure."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from typing import Generic, TypeVar

from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.cfg import ENTRY, Graph, control_flow, foreign

__all__ = ["Problem", "Transfer", "solve"]

Fact = TypeVar("Fact")
Transfer = Callable[[Fact], Fact]

EFFORT = 24  # visits of the average statement or edge, after which the solver gives up


class Problem(ABC, Generic[Fact]):
    """Facts are never changed in place. `None` is no fact: it says that nothing flows here."""

    backward = False
    worst: Fact  # holds everywhere
    boundary: Fact  # holds at the entry, or for a backward problem at the exits
    optimistic: Fact | None = None  # what the other blocks start from

    @abstractmethod
    def join(self, a: Fact, b: Fact) -> Fact:
        """What holds where two paths meet."""

    @abstractmethod
    def transfer(self, stmt: s.Stmt) -> Transfer[Fact] | None:
        """What a statement does to a fact, or `None` for nothing. Each is asked about once."""

    def refine(self, fact: Fact, branch: s.Branch, taken: bool) -> Fact | None:
        """What holds on one way out of a branch, or `None` if control cannot go that way."""
        return fact

    def widen(self, old: Fact, new: Fact) -> Fact:
        """A fact no stronger than `new` for an edge that closes a cycle, so that it settles."""
        return new


def solve(
    procedure: s.Procedure, problem: Problem[Fact], *, quiet: bool = False
) -> list[Fact | None]:
    """The fact that flows into each statement: that before it, or if backward that after it.

    It gives up if the procedure is not plain Linear, or if the work would be out of proportion to
    its size. Then every fact is `worst`, and unless `quiet` a `RuntimeWarning` says why.
    """
    if Linear.covers(procedure):
        solver = _Solver(control_flow(procedure.body), problem)
        if solver.settles():
            return [fact for block in solver.facts for fact in block]
        why = f"the facts had not settled after {EFFORT} visits a statement; `widen` can help"
    else:
        why = f"Linear has no {foreign(procedure).__name__}"
    if not quiet:
        name = type(problem).__name__
        message = f"solve gave up on {procedure.name}, so every fact is {name}.worst: {why}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return [problem.worst] * len(procedure.body)


class _Solver(Generic[Fact]):
    """A worklist that always takes the earliest block in the direction of flow."""

    def __init__(self, graph: Graph, problem: Problem[Fact]) -> None:
        self.graph, self.problem = graph, problem
        self.step = -1 if problem.backward else 1
        self.order = graph.order[:: self.step]
        self.rank = {block: rank for rank, block in enumerate(self.order)}
        self.onward = graph.predecessors if problem.backward else graph.successors
        self.transfers = [[problem.transfer(x) for x in b[:: self.step]] for b in graph.blocks]
        self.facts: list[Sequence[Fact | None]] = [[None] * len(b) for b in graph.blocks]
        self.inflow = dict.fromkeys(self.order, problem.optimistic)
        for block in self.order:
            if not graph.successors[block] if problem.backward else block == ENTRY:
                self.inflow[block] = problem.boundary

    def settles(self) -> bool:
        costs = [1 + len(b) + len(to) for b, to in zip(self.graph.blocks, self.onward, strict=True)]
        budget = EFFORT * sum(costs)
        queue = [rank for block, rank in self.rank.items() if self.inflow[block] is not None]
        waiting = set(queue)
        while queue and budget > 0:
            waiting.remove(rank := heappop(queue))
            block = self.order[rank]
            budget -= costs[block]
            fact = self.through(block)
            for target in self.onward[block]:
                if self.flows(fact, block, target) and self.rank[target] not in waiting:
                    waiting.add(self.rank[target])
                    heappush(queue, self.rank[target])
        return not queue

    def through(self, block: int) -> Fact:
        fact, facts = self.inflow[block], []
        assert fact is not None
        for transfer in self.transfers[block]:
            facts.append(fact)
            if transfer:
                fact = transfer(fact)
        self.facts[block] = facts[:: self.step]
        return fact

    def flows(self, fact: Fact, source: int, target: int) -> bool:
        """Carry a fact along an edge, and say whether that is news to its target."""
        problem, old = self.problem, self.inflow[target]
        if old is not None and self.rank[target] <= self.rank[source]:
            fact = problem.widen(old, fact)  # first, so that a loop's test can rein it in
        new: Fact | None = fact
        if not problem.backward and len(self.onward[source]) == 2:
            last = self.graph.blocks[source][-1]
            new = (
                problem.refine(fact, last, target != source + 1) if type(last) is s.Branch else new
            )
        if new is None or new is old:
            return False
        self.inflow[target] = new = new if old is None else problem.join(old, new)
        return new != old
