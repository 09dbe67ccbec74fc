"""Distribution of a small context over a conditional."""

from stagewise import children, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.effects import commute

Context = s.Assign | s.Return | s.PrintNumber | s.PrintByte
CONDITIONALS = (s.Cond, s.CaseValue)


@transform(Core, Core, optional=True)
def distribute(program: s.Program) -> s.Program:
    """x := if p then y else z   =>  if p then x := y else x := z
    (if p then 1 else 2) * 3  =>  if p then 1 * 3 else 2 * 3

    Likewise for `return` and `print`, and over a `case`. It is unsound where `p` can change which
    cell `x` names.
    """
    return _distribute(program) if program.contains(CONDITIONALS) else program


@rule
def _distribute(node: Context | s.Binary) -> s.Stmt | s.Expr:
    if not node.contains(CONDITIONALS):
        return node
    match node := _distribute.children(node):
        case s.Binary(_, s.Cond(p, s.Const() as a, s.Const() as b), s.Const()):
            return s.Cond(p, node.replace(left=a), node.replace(left=b))
        case s.Binary():
            return node
    return _around(node, node.value)


def _around(context: Context, e: s.Expr | None) -> s.Stmt:
    match e:
        case s.Cond(p, a, b) if _may_follow(context, p):
            return s.If(p, (_around(context, a),), (_around(context, b),), span=e.span)
        case s.CaseValue(subject, arms, default) if _may_follow(context, subject):
            bodies = [s.Arm(arm.constants, (_around(context, arm.value),)) for arm in arms]
            otherwise = (_around(context, default),) if default else None
            return s.Case(subject, tuple(bodies), otherwise, span=e.span)
    return context.replace(value=e)


def _may_follow(context: Context, test: s.Expr) -> bool:
    """Whether the operands of the place are small enough to copy, and can wait for `test`."""
    operands = children(context.place) if isinstance(context, s.Assign) else []
    return all(isinstance(e, s.Const | s.Var | s.Shared) and commute(e, test) for e in operands)
