"""A slot is live where its value may yet be read. A set of slots is the bits of an integer."""

from stagewise import remark
from stagewise.graphs.live import Liveness
from stagewise.languages.syntax import Assign, Procedure, Slot, Stmt
from stagewise.passes.analyses.dataflow import inflow

__all__ = ["is_live", "live_after"]

MOST_SLOTS = 4096  # later slots count as always live, which bounds the size of a set


def live_after(procedure: Procedure, *, warn: bool = True) -> list[int]:
    """The slots that are live after each statement. Where `solve` gives up, all are."""
    facts = inflow(procedure, Liveness(_access, 0), warn)
    return [-1] * len(procedure.body) if facts is None else [live or 0 for live in facts]


def is_live(slot: int, live: int) -> bool:
    if slot >= MOST_SLOTS:
        remark(None, "gave up: all but the first {} slots count as live", MOST_SLOTS)
    return slot >= MOST_SLOTS or bool(live >> slot & 1)


def written(stmt: Stmt) -> int | None:
    return stmt.place.index if type(stmt) is Assign and type(stmt.place) is Slot else None


def reads(stmt: Stmt) -> list[int]:
    part = stmt.value if type(stmt) is Assign and type(stmt.place) is Slot else stmt
    return [slot.index for slot in part.walk(Slot)] if part.contains(Slot) else []


def _access(stmt: Stmt) -> tuple[int, int]:
    used, target = 0, written(stmt)
    for slot in reads(stmt):
        used |= 1 << slot if slot < MOST_SLOTS else 0
    return used, 1 << target if target is not None and target < MOST_SLOTS else 0
