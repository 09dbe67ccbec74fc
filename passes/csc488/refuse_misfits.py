"""What the machine cannot hold or do is refused, at its place in the source."""

from stagewise import Node, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.targets.csc488.layout import misfit
from stagewise.passes.analyses.calls import call_graph, reachable
from stagewise.passes.csc488._stages import Fitting, Masked, why_misfit


@transform(Masked, Fitting)
def refuse_misfits(program: s.Program) -> s.Program:
    """print 100000  =>  TargetError

    Likewise for an array larger than memory, nesting past the display, a byte of output above
    127, a four-byte access, and reading a byte. A program that fits is left as it is.
    """
    _refuse(program, program, program)
    return program


@rule
def _refuse(node: Node, located: Node, program: s.Program) -> Node:
    """`located` is the nearest node above that has a place in the source, or is a routine."""
    located = node if node.span or isinstance(node, s.Procedure) else located
    if cause := why_misfit(node):
        raise misfit(cause, _place(located, program))
    if isinstance(node, s.Procedure):  # first, since a huge array explains its huge subscripts
        _refuse(node.variables, located, program)
    return _refuse.children(node, located, program)


def _place(node: Node, program: s.Program) -> Node | None:
    """A routine that a pass added has no place, so the first call that leads to it stands in."""
    if node.span or not isinstance(node, s.Procedure):
        return node
    graph = call_graph(program)
    calls = (call for call in program.walk((s.Call, s.TailCall)) if call.span)
    return next((call for call in calls if node.name in reachable(graph, call.name)), None)
