"""`++` and `--`."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoComma, NoIncrement
from stagewise.passes.analyses.variables import declared


@transform(NoComma, NoIncrement)
def desugar_increment(program: s.Program) -> s.Program:
    """++p  =>  p += 1
    p++  =>  (p += 1) - 1, of which a byte keeps the low 8 bits
    """
    if not program.contains(s.Increment):
        return program
    return _update(program, {n for n, each in declared(program).items() if each.cell == "byte"})


@rule
def _update(e: s.Increment, bytes_: set[str]) -> s.Expr:
    one = s.Const(1)
    new = s.Update("+" if e.by == 1 else "-", _update(e.place, bytes_), one)
    if not e.postfix:
        return new
    old = s.Binary("-" if e.by == 1 else "+", new, one)
    match e.place:
        case s.Var(name) | s.Shared(name) | s.Element(name) if name in bytes_:
            return s.Binary("&", old, s.Const(255))
    return old
