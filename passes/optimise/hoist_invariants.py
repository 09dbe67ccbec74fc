"""What a loop computes again and again is computed once, before it."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field

from stagewise import fresh, rewrite, rule
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.cfg import control_flow
from stagewise.passes.analyses.dominators import Dominators
from stagewise.passes.analyses.frames import new_slots
from stagewise.passes.analyses.jumps import retargeted
from stagewise.passes.analyses.loops import Loops


@dataclass
class Preheader:
    """What has left one loop, and the slot in which each value waits."""

    changing: Set[int]  # the slots that the loop assigns
    spare: Iterator[s.Slot]
    homes: dict[s.Expr, s.Slot] = field(default_factory=dict)

    def is_invariant(self, e: s.Expr) -> bool:
        return type(e) is s.Const or (type(e) is s.Slot and e.index not in self.changing)


@rewrite(Linear, Linear, optional=True)
def hoist_invariants(procedure: s.Procedure) -> s.Procedure:
    """L: ... a * b ...; goto L  =>  t := a * b; L: ... t ...; goto L

    It takes arithmetic that cannot trap, from the blocks that every trip of an innermost loop
    runs. It is unsound where overflow traps, since the loop may end before it gets that far.
    """
    if not (procedure.contains(s.Label) and Linear.covers(procedure)):
        return procedure
    graph = control_flow(procedure.body)
    rank = {block: n for n, block in enumerate(graph.order)}
    if all(rank[p] < rank[block] for block in graph.order for p in graph.predecessors[block]):
        return procedure
    loops = Loops(graph, dominators := Dominators(graph))
    outer, spare = {loops.parent[header] for header in loops.latches}, new_slots(procedure)
    blocks = dict(enumerate(graph.blocks))
    for header, latches in loops.latches.items():
        if header in outer or (header - 1 in latches and graph.falls_through(header - 1)):
            continue
        members = loops.blocks(header)
        places = [x.place for n in members for x in blocks[n] if type(x) is s.Assign]
        preheader = Preheader({x.index for x in places if type(x) is s.Slot}, spare)
        for n in members:
            if dominators.dominates(n, latches[0]):
                blocks[n] = _hoisted(blocks[n], preheader)
        if preheader.homes:
            start = fresh("before")
            entries = {x.name: start for x in blocks[header] if type(x) is s.Label}
            for n in set(graph.predecessors[header]).difference(latches):
                blocks[n] = (*blocks[n][:-1], *[retargeted(x, entries) for x in blocks[n][-1:]])
            code = [s.Assign(t, e, span=e.span) for e, t in preheader.homes.items()]
            blocks[header] = (s.Label(start), *code, *blocks[header])
    return procedure.replace(body=graph.body(blocks))


@rule
def _hoisted(e: s.Binary, preheader: Preheader) -> s.Expr:
    e = _hoisted.children(e, preheader)
    if not (preheader.is_invariant(e.left) and preheader.is_invariant(e.right)):
        return e
    if e.op in ("/", "%") and not (type(e.right) is s.Const and e.right.value):
        return e
    if e not in preheader.homes:
        preheader.homes[e] = next(preheader.spare)
    return preheader.homes[e]
