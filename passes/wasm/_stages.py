"""The stages between Flat and Structured."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.framework.amendments import amendments
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.passes.analyses.cfg import control_flow
from stagewise.passes.analyses.dominators import Dominators
from stagewise.passes.analyses.frames import slot_count

MOST_LOCALS = 50_000  # that an engine allows


def _crowded(program: s.Program) -> Iterator[Node]:
    return (p for p in program.walk(s.Procedure) if slot_count(p) > MOST_LOCALS)


def _side_entries(program: s.Program) -> Iterator[Node]:
    """A graph is reducible if each edge that goes back in reverse postorder goes to a dominator."""
    for procedure in program.walk(s.Procedure):
        if procedure.contains((s.Branch, s.JumpTable)):
            graph = control_flow(procedure.body, quiet=True)
            dominators, rank = Dominators(graph), {block: n for n, block in enumerate(graph.order)}
            for block in graph.order:
                for to in graph.successors[block]:
                    if rank[to] <= rank[block] and not dominators.dominates(to, block):
                        yield graph.blocks[to][0]


FewSlots = Flat.extend(
    "FewSlots", invariants=amendments({f"a procedure has at most {MOST_LOCALS:,} slots": _crowded})
)

Reducible = FewSlots.extend(
    "Reducible", invariants=amendments({"every cycle has one entry": _side_entries})
)
