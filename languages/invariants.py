"""What is true of a stage's jumps and numbers, though its types cannot say so."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from stagewise import Node, children
from stagewise.framework.stages.amendments import amendments
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST, SMALLEST

JUMPS = (s.Goto, s.Leave, s.Redo, s.Branch, s.JumpTable)
LABELS_AND_JUMPS = (s.Label, s.Labelled, *JUMPS)
ENDINGS = (s.Goto, s.JumpTable, s.Return, s.TailCall, s.Trap)  # these never fall through
MOST_SLOTS = 10_000_000

_TRANSFERS = (*LABELS_AND_JUMPS, s.Return)


def targets(jump: Any) -> tuple[str, ...]:
    """The labels that a statement may go to."""
    if type(jump) not in JUMPS:
        return ()
    if type(jump) is s.JumpTable:
        return (*(label for _, label in jump.cases), jump.default)
    return (jump.label,)


def _stray_jumps(program: s.Program) -> Iterator[Node]:
    for procedure in (*program.procedures, program.main):
        labels: set[str] = set()
        jumps = []
        for node in procedure.walk(LABELS_AND_JUMPS):
            if type(node) is not s.Label and type(node) is not s.Labelled:
                jumps.append(node)
            elif node.name in labels:
                yield node
            else:
                labels.add(node.name)
        yield from (jump for jump in jumps if not labels.issuperset(targets(jump)))


def _escapes(tree: Node) -> Iterator[Node]:
    """Each `Leave` or `Redo` outside its statement, and each jump or `Return` that crosses a `Seq`.

    A jump must lie in the same region as its label: the nearest `Seq` or procedure around each.
    """
    if not tree.contains((s.Leave, s.Redo, s.Seq)):
        return
    regions: set[tuple[str, int]] = set()
    jumps: list[tuple[Node, Node]] = []
    around: set[str] = set()
    stack: list[tuple[Node | str, Node]] = [(tree, tree)]
    while stack:
        node, region = stack.pop()
        if isinstance(node, str):  # the end of this labelled statement
            around.discard(node)
            continue
        if type(node) is s.Label or type(node) is s.Labelled:
            regions.add((node.name, id(region)))
        if type(node) is s.Labelled:
            around.add(node.name)
            stack.append((node.name, region))
        elif ((type(node) is s.Leave or type(node) is s.Redo) and node.label not in around) or (
            type(node) is s.Return and type(region) is s.Seq
        ):
            yield node
        elif type(node) in JUMPS:
            jumps.append((node, region))
        inner = node if type(node) is s.Seq or type(node) is s.Procedure else region
        stack += [(child, inner) for child in children(node) if child.contains(_TRANSFERS)]
    for jump, region in jumps:
        if any((label, id(region)) not in regions for label in targets(jump)):
            yield jump


def _open_ends(program: s.Program) -> Iterator[Node]:
    for procedure in (*program.procedures, program.main):
        if not (procedure.body and isinstance(procedure.body[-1], ENDINGS)):
            yield procedure


def _unsorted_tables(tree: Node) -> Iterator[Node]:
    for table in tree.walk(s.JumpTable):
        keys = [SMALLEST - 1, *(key for key, _ in table.cases), LARGEST + 1]
        if any(low >= high for low, high in pairwise(keys)):
            yield table


def _mixed(tree: Node) -> Iterator[Node]:
    """The nodes that cannot be lowered together with a `Row` or a `Scanf` in the same program.

    Passed arrays are moved into one pool, which changes the addresses of globals. `Scanf` reads one
    byte ahead, which `ReadNumber` would miss.
    """
    if tree.contains(s.Row):
        yield from tree.walk((s.AddressOf, s.Deref, s.Define))
    if tree.contains(s.Scanf):
        yield from tree.walk(s.ReadNumber)


def out_of_range(tree: Node) -> Iterator[tuple[Node, str]]:
    for node in tree.walk((s.Const, s.Slot)):
        if type(node) is s.Slot:
            if not 0 <= node.index < MOST_SLOTS:
                yield node, f"a slot is numbered from 0 to {MOST_SLOTS - 1:,}"
        elif not SMALLEST <= node.value <= LARGEST:
            yield node, "this number does not fit in 32 bits"


LABELS = {"every jump has its label, and no label stands twice": _stray_jumps}
NESTING = amendments(
    {"Leave and Redo lie inside their statement, and no jump crosses a Seq": _escapes}
)
ENDS = {"no procedure runs off its end": _open_ends}
TABLES = amendments({"the constants of a table ascend": _unsorted_tables})
NUMBERS = amendments({"every number is in range": out_of_range})
DIALECTS = amendments({"no Row meets an address or a Define, and no Scanf a ReadNumber": _mixed})
