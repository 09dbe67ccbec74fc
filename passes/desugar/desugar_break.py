"""`break` leaves by a label."""

from stagewise import fresh, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoBreak
from stagewise.languages.surface import Surface

Breakable = s.While | s.DoWhile | s.Repeat | s.ForUpto | s.For | s.Switch


@transform(Surface, NoBreak)
def desugar_break(program: s.Program) -> s.Program:
    """while p do (... break ...)  =>  L: while p do (... leave L ...)

    Outside every loop and switch, `break` becomes `return`.
    """
    return _label(program) if program.contains(s.Break) else program


@rule
def _label(node: Breakable | s.Procedure) -> s.Stmt | s.Procedure:
    node = _label.children(node)  # the breaks that remain are this node's own
    if not node.contains(s.Break):
        return node
    if isinstance(node, s.Procedure):
        return _leave(node, None)
    label = fresh("break")
    return s.Labelled(label, (_leave(node, label),))


@rule
def _leave(_: s.Break, label: str | None) -> s.Stmt:
    return s.Leave(label) if label else s.Return()
