"""Jumps go straight to where they lead."""

from stagewise import rewrite
from stagewise.graphs.jumps import retargeted
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.jumps import chain_ends


@rewrite(Linear, Linear, optional=True)
def thread_jumps(procedure: s.Procedure) -> s.Procedure:
    """goto L; ... L: goto M    =>  goto M; ... L: goto M
    goto L; ... L: return x  =>  return x; ... L: return x

    The first holds for every kind of jump. In the second, x is a constant or a slot.
    """
    if not procedure.contains(s.Label):
        return procedure
    labelled: dict[str, s.Stmt] = {}
    following = procedure.body[-1]
    for stmt in reversed(procedure.body):
        if isinstance(stmt, s.Label):
            labelled[stmt.name] = following
        else:
            following = stmt
    ends = chain_ends({label: to.label for label, to in labelled.items() if isinstance(to, s.Goto)})

    def threaded(stmt: s.Stmt) -> s.Stmt:
        stmt = retargeted(stmt, ends)
        if isinstance(stmt, s.Goto):
            match end := labelled[stmt.label]:
                case s.Return(None | s.Const() | s.Slot()):
                    return end
        return stmt

    return procedure.replace(body=tuple([threaded(stmt) for stmt in procedure.body]))
