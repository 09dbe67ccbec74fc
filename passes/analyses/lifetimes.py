"""The stretch of a procedure's text over which each slot matters."""

from collections.abc import Iterable
from typing import NamedTuple

from stagewise.languages.syntax import Procedure
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.analyses.liveness import ALL, MOST_SLOTS, live_after, reads_and_writes


class Lifetime(NamedTuple):
    """The entry is time 0. Statement n, counted from 0, reads at 2n + 1 and writes at 2n + 2."""

    start: int
    slot: int
    end: int


def lifetimes(procedure: Procedure) -> list[Lifetime] | None:
    """Of the parameters and of each slot in use, or `None` if liveness is not known."""
    if slot_count(procedure) > MOST_SLOTS:
        return None
    facts = live_after(procedure)
    if ALL in facts:
        return None
    times = [(1 << len(procedure.params)) - 1]  # the slots that matter at each
    for stmt, live in zip(procedure.body, facts, strict=True):
        read, written = reads_and_writes(stmt)
        times += live & ~written | read, live | written
    times[0] |= times[1]
    starts, ends = _first_times(times), _first_times(reversed(times))
    return [Lifetime(start, slot, len(times) - 1 - ends[slot]) for slot, start in starts.items()]


def _first_times(times: Iterable[int]) -> dict[int, int]:
    first, seen = {}, 0
    for time, slots in enumerate(times):
        while new := slots & ~seen:
            first[slot := new.bit_length() - 1] = time
            seen |= 1 << slot
    return first
