"""What is true of a stage, though its types cannot say so."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages import syntax as s

JUMPS = (s.Goto, s.Leave, s.Redo, s.Branch, s.JumpTable)
LABELS_AND_JUMPS = (s.Label, s.Labelled, *JUMPS)
ENDINGS = (s.Goto, s.JumpTable, s.Return, s.TailCall, s.Trap)  # control never passes one


def targets(jump: Node) -> tuple[str, ...]:
    """The labels that a statement may go to."""
    if isinstance(jump, s.Branch | s.Goto | s.Leave | s.Redo):
        return (jump.label,)
    if isinstance(jump, s.JumpTable):
        return (*(label for _, label in jump.cases), jump.default)
    return ()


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


def _open_ends(program: s.Program) -> Iterator[Node]:
    for procedure in (*program.procedures, program.main):
        if not (procedure.body and isinstance(procedure.body[-1], ENDINGS)):
            yield procedure


LABELS = {"every jump has its label, and no label stands twice": _stray_jumps}
ENDS = {"no procedure runs off its end": _open_ends}
