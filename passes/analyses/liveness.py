"""A slot is live where its value may yet be read. A set of slots is the bits of an integer."""

from operator import or_

from stagewise.languages.syntax import Assign, Procedure, Slot, Stmt
from stagewise.passes.analyses.dataflow import Problem, Transfer, solve

ALL = -1
MOST_SLOTS = 4096  # later slots count as always live, which bounds the size of a set


class Liveness(Problem[int]):
    backward, worst, boundary, optimistic = True, ALL, 0, 0
    join = staticmethod(or_)

    def transfer(self, stmt: Stmt) -> Transfer[int] | None:
        read, written = reads_and_writes(stmt)
        return (lambda live: live & ~written | read) if read or written else None


def live_after(procedure: Procedure) -> list[int]:
    """The slots that are live after each statement."""
    return [live or 0 for live in solve(procedure, Liveness())]


def is_live(slot: int, live: int) -> bool:
    return slot >= MOST_SLOTS or bool(live >> slot & 1)


def reads_and_writes(stmt: Stmt) -> tuple[int, int]:
    if not stmt.contains(Slot):
        return 0, 0
    read = written = 0
    if type(stmt) is Assign and type(stmt.place) is Slot:
        written, slots = _bit(stmt.place), stmt.value.walk(Slot)
    else:
        slots = stmt.walk(Slot)
    for slot in slots:
        read |= _bit(slot)
    return read, written


def _bit(slot: Slot) -> int:
    return 1 << slot.index if slot.index < MOST_SLOTS else 0
