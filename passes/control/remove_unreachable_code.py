"""Code that control cannot reach goes."""

from stagewise import rewrite
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Procedure
from stagewise.passes.analyses.cfg import control_flow


@rewrite(Linear, Linear, optional=True)
def remove_unreachable_code(procedure: Procedure) -> Procedure:
    """goto L; s; L:  =>  goto L; L:

    All goes that no path from the procedure's start reaches, even a loop that reaches itself.
    """
    if not Linear.covers(procedure):  # a plugin's production may jump to any label
        return procedure
    graph = control_flow(procedure.body)
    unreached = set(range(len(graph.blocks))).difference(graph.order)
    return procedure.replace(body=graph.body(dict.fromkeys(unreached, ())))
