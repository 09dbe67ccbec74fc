"""An expression whose value nobody wants becomes plain statements."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoUpdate
from stagewise.languages.operators import MEANINGS


@transform(NoUpdate, NoUpdate)
def discard_values(program: s.Program) -> s.Program:
    """eval (x = e)               =>  x := e
    eval putchar(e)            =>  printchar(e)
    eval (s; e)                =>  s; eval e
    eval (if p then a else b)  =>  if p then eval a else eval b
    eval (e - 1)               =>  eval e
    """
    return _discard(program)


@rule
def _discard(stmt: s.Eval) -> list[s.Stmt]:
    steps: list[s.Stmt] = []
    _evaluate(stmt.value, steps)
    return steps


def _evaluate(e: s.Expr, steps: list[s.Stmt]) -> None:
    match e:
        case s.Const() | s.Var() | s.Shared():
            pass
        case s.Store(place, value):
            steps.append(s.Assign(_discard(place), _discard(value), span=e.span))
        case s.PutChar(operand):
            steps.append(s.PrintByte(_discard(operand), span=e.span))
        case s.Seq(body, value):
            for stmt in body:
                if isinstance(stmt, s.Eval):
                    _evaluate(stmt.value, steps)
                else:
                    steps.append(_discard(stmt))
            _evaluate(value, steps)
        case s.Cond(test, a, b):
            then, orelse = _discard((s.Eval(a),)), _discard((s.Eval(b),))
            steps.append(s.If(_discard(test), then, orelse, span=e.span))
        case s.Binary(op, operand, s.Const()) if not MEANINGS[op].traps:
            _evaluate(operand, steps)
        case _:
            steps.append(s.Eval(_discard(e)))
