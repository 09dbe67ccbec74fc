"""Dataflow problems on a Linear procedure. If the solver gives up, the answer is a safe one."""

import warnings

from stagewise import graphs, remark, tally
from stagewise.graphs.dataflow import Fact, Transfer, UnsettledError
from stagewise.graphs.graph import Edge
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.cfg import foreign

__all__ = ["Problem", "Transfer", "solve"]

EFFORT = 24  # visits of the average statement or edge, after which the solver gives up


class Problem(graphs.Problem[Fact]):
    worst: Fact  # the fact that claims nothing, and so is safe everywhere

    def refine(self, fact: Fact, branch: s.Branch, taken: bool) -> Fact | None:
        """What holds on one way out of a branch, or `None` if control cannot go that way."""
        return fact

    def along(self, fact: Fact, edge: Edge, graph: graphs.FlowGraph) -> Fact | None:
        block, index = edge
        ways = graph.edges[block]
        if len(ways) != 2 or ways[0] == ways[1] or self.backward:
            return fact
        last = graph.blocks[block][-1]
        return self.refine(fact, last, index == 0) if type(last) is s.Branch else fact


def solve(
    procedure: s.Procedure, problem: Problem[Fact], *, warn: bool = True
) -> list[Fact | None]:
    """The fact that flows into each statement: that before it, or if backward that after it.

    It gives up if the procedure is not plain Linear, or if the work would be out of proportion to
    its size. Then every fact is `worst`, and with `warn` a `RuntimeWarning` says why.
    """
    facts = inflow(procedure, problem, warn)
    return [problem.worst] * len(procedure.body) if facts is None else facts


def inflow(
    procedure: s.Procedure, problem: graphs.Problem[Fact], warn: bool
) -> list[Fact | None] | None:
    """As `solve`, but `None` where it gives up."""
    if Linear.covers(procedure):
        try:
            facts = graphs.solve(Linear.flow(procedure), problem, effort=EFFORT)
            return facts.after if problem.backward else facts.before
        except UnsettledError as error:
            why = str(error)
    else:
        why = f"Linear has no {foreign(procedure).__name__}"
        remark(procedure, "gave up: {}", why)
        tally("gave up")
    if warn:
        name = type(problem).__name__
        message = f"solve gave up on {procedure.name}, so every fact is {name}.worst: {why}"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return None
