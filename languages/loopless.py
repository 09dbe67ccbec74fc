"""Loopless: a loop is a labelled statement that ends in a `Redo`.

The translation schemes, which turn conditionals into jumps, start from this stage.
"""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.invariants import targets
from stagewise.languages.slotted import Slotted


def _entered_statements(program: s.Program) -> Iterator[Node]:
    for procedure in (*program.procedures, program.main):
        jumps = procedure.walk((s.Goto, s.JumpTable))
        if entered := {label for jump in jumps for label in targets(jump)}:
            yield from (stmt for stmt in procedure.walk(s.Labelled) if stmt.name in entered)


ENTRIES = {"no goto names a labelled statement": _entered_statements}

Loopless = Slotted.extend("Loopless", remove=[s.While], invariants=ENTRIES)
