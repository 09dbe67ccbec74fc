"""Which slots a procedure may read before it has set them."""

from stagewise.languages.syntax import Assign, Procedure, Slot, Stmt
from stagewise.passes.analyses.cfg import ENTRY, control_flow


def read_before_set(procedure: Procedure) -> list[int]:
    """The slots, parameters aside, for which it matters that they start at 0."""
    graph = control_flow(procedure.body)
    reads, sets = [], []  # for each block, as sets of bits
    for block in graph.blocks:
        read = written = 0
        for stmt in block:
            used, defined = _uses_and_definition(stmt)
            read |= used & ~written
            written |= defined
        reads.append(read)
        sets.append(written)
    live, pending = list(reads), list(graph.order)
    while pending:
        n = pending.pop()
        for before in graph.predecessors[n]:
            if more := live[n] & ~sets[before] & ~live[before]:
                live[before] |= more
                pending.append(before)
    slots = range(len(procedure.params), live[ENTRY].bit_length())
    return [index for index in slots if live[ENTRY] >> index & 1]


def _uses_and_definition(stmt: Stmt) -> tuple[int, int]:
    match stmt:
        case Assign(Slot(index), value):
            read, defined = value.walk(Slot), 1 << index
        case _:
            read, defined = stmt.walk(Slot), 0
    return sum({1 << slot.index for slot in read}), defined
