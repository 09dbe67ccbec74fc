"""The connectives that evaluate both operands."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoStrict, UniqueNames
from stagewise.passes.analyses.truths import truth


@rewrite(UniqueNames, NoStrict, top_down=True)
def desugar_strict(e: s.Strict) -> s.Expr:
    """p and q  =>  (p != 0) & (q != 0)
    p or q   =>  (p != 0) | (q != 0)
    """
    return s.Binary("&" if e.op == "and" else "|", truth(e.left), truth(e.right))
