"""A slot is live where its value may yet be read. A set of slots is the bits of an integer."""

from stagewise.languages.syntax import Assign, Procedure, Slot, Stmt
from stagewise.passes.analyses.dataflow import Problem, Transfer, solve

__all__ = ["is_live", "live_after"]

MOST_SLOTS = 4096  # later slots count as always live, which bounds the size of a set


class Liveness(Problem[int]):
    backward, worst, boundary, optimistic = True, -1, 0, 0

    def join(self, a: int, b: int) -> int:
        return a | b

    def transfer(self, stmt: Stmt) -> Transfer[int] | None:
        used, killed = sum(map(_bit, set(reads(stmt)))), _bit(written(stmt))
        return (lambda live: live & ~killed | used) if used or killed else None


def live_after(procedure: Procedure, *, quiet: bool = False) -> list[int]:
    """The slots that are live after each statement. Where `solve` gives up, all are."""
    return [live or 0 for live in solve(procedure, Liveness(), quiet=quiet)]


def is_live(slot: int, live: int) -> bool:
    return slot >= MOST_SLOTS or bool(live >> slot & 1)


def written(stmt: Stmt) -> int | None:
    return stmt.place.index if type(stmt) is Assign and type(stmt.place) is Slot else None


def reads(stmt: Stmt) -> list[int]:
    part = stmt.value if type(stmt) is Assign and type(stmt.place) is Slot else stmt
    return [slot.index for slot in part.walk(Slot)]


def _bit(slot: int | None) -> int:
    return 1 << slot if slot is not None and slot < MOST_SLOTS else 0
