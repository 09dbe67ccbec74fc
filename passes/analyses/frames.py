"""The slots of a procedure's frame."""

from collections.abc import Iterator
from itertools import count

from stagewise.languages.syntax import Procedure, Slot

__all__ = ["new_slots"]


def slot_count(procedure: Procedure) -> int:
    """How many slots a call needs, its parameters included."""
    used = [slot.index + 1 for slot in procedure.walk(Slot)]
    return max(len(procedure.params), max(used, default=0))


def new_slots(procedure: Procedure) -> Iterator[Slot]:
    """An endless supply of slots that the procedure does not use."""
    yield from map(Slot, count(slot_count(procedure)))
