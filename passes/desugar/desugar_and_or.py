"""The short-circuit connectives."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import Conditionals, NoStrict
from stagewise.passes.analyses.truths import truth


@transform(NoStrict, Conditionals)
def desugar_and_or(program: s.Program) -> s.Program:
    """p && q  =>  if p then (q != 0) else 0
    p || q  =>  if p then 1 else (q != 0)

    Where `q` can only be 0 or 1, it stands for `q != 0`.
    """
    if not program.contains(s.And | s.Or):
        return program
    truths = {each.name for each in program.walk(s.Variable) if each.cell == "truth"}
    truths |= {each.name for each in program.walk(s.Procedure) if each.result == "truth"}
    return _conditional(program, truths)


@rule
def _conditional(e: s.And | s.Or, truths: set[str]) -> s.Expr:
    p, q = _conditional(e.left, truths), _conditional(truth(e.right, truths), truths)
    return s.Cond(p, q, s.FALSE) if isinstance(e, s.And) else s.Cond(p, s.TRUE, q)
