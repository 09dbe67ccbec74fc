"""The short-circuit connectives."""

from stagewise import rewrite
from stagewise.languages.desugaring import Conditionals, NoStrict
from stagewise.languages.syntax import FALSE, TRUE, And, Cond, Expr, Or
from stagewise.passes.analyses.truths import truth


@rewrite(NoStrict, Conditionals, top_down=True)
def desugar_and_or(e: And | Or) -> Expr:
    """p && q  =>  if p then (q != 0) else 0
    p || q  =>  if p then 1 else (q != 0)
    """
    match e:
        case And(p, q):
            return Cond(p, truth(q), FALSE)
        case Or(p, q):
            return Cond(p, TRUE, truth(q))
