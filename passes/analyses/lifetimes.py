"""The stretch of a procedure's text over which each slot is live.

This is liveness one slot at a time, by a search back from its uses. Unlike a set for each
statement, that stays linear when a procedure has thousands of short-lived slots.
"""

from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

from stagewise.languages.syntax import Procedure
from stagewise.passes.analyses.cfg import Graph, control_flow
from stagewise.passes.analyses.liveness import reads, written

EFFORT = 64  # edges for each mention, after which a slot counts as live throughout


class Lifetime(NamedTuple):
    """The entry is time 0. Statement n, counted from 0, reads at 2n + 1 and writes at 2n + 2."""

    start: int
    slot: int
    end: int


def lifetimes(procedure: Procedure) -> list[Lifetime]:
    """Of the parameters, and of each slot that is mentioned. The procedure is plain Linear."""
    graph = control_flow(procedure.body)
    borders = [*accumulate([2 * len(block) for block in graph.blocks], initial=0)]
    times = defaultdict(list, {slot: [0] for slot in range(len(procedure.params))})
    setters: defaultdict[int, set[int]] = defaultdict(set)
    readers: defaultdict[int, set[int]] = defaultdict(set)  # blocks that read before they set
    for n, block in enumerate(graph.blocks):
        for time, stmt in zip(range(borders[n] + 1, borders[-1], 2), block, strict=False):
            for slot in reads(stmt):
                times[slot].append(time)
                if n not in setters[slot]:
                    readers[slot].add(n)
            if (target := written(stmt)) is not None:
                times[target].append(time + 1)
                setters[target].add(n)
    for slot, blocks in readers.items():
        times[slot] += _live_borders(graph, borders, blocks, setters[slot], len(times[slot]))
    return [Lifetime(min(each), slot, max(each)) for slot, each in times.items()]


def _live_borders(
    graph: Graph, borders: list[int], live_in: set[int], setters: set[int], mentions: int
) -> list[int]:
    """The times at which a slot is live into or out of a block."""
    found, pending = [], [*live_in]
    while pending:
        found.append(borders[block := pending.pop()])
        if len(found) + len(graph.predecessors[block]) > EFFORT * mentions:
            return [0, borders[-1]]
        for source in graph.predecessors[block]:
            found.append(borders[source + 1])
            if source not in setters and source not in live_in:
                live_in.add(source)
                pending.append(source)
    return found
