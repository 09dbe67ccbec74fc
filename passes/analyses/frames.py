"""The slots of a procedure's frame."""

from collections.abc import Iterator
from itertools import count

from stagewise.languages.syntax import Procedure, Slot


def slot_count(procedure: Procedure) -> int:
    """How many slots a call needs, its parameters included."""
    used = [slot.index + 1 for slot in procedure.walk(Slot)]
    return max(len(procedure.params), max(used, default=0))


def new_slots(procedure: Procedure) -> Iterator[Slot]:
    """An endless supply of slots that the procedure does not use."""
    return map(Slot, count(slot_count(procedure)))
