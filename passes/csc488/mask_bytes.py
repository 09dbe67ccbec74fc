"""A byte takes a whole word here, so the code must cut it to size."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.variables import declared

BYTE = 255


@transform(Linear, Linear)
def mask_bytes(program: s.Program) -> s.Program:
    """a[i] := e    =>  a[i] := e & 255, where `a` is an array of bytes
    printchar e  =>  printchar e & 255
    """
    arrays = {name for name, each in declared(program).items() if each.cell == "byte"}
    return _mask(program, arrays) if arrays or program.contains(s.PrintByte) else program


@rule
def _mask(stmt: s.Assign | s.PrintByte, arrays: set[str]) -> s.Stmt:
    if isinstance(stmt, s.Assign) and not (
        isinstance(stmt.place, s.Element) and stmt.place.array in arrays
    ):
        return stmt
    match stmt.value:
        case s.Const(n):
            return stmt if 0 <= n <= BYTE else stmt.replace(value=s.Const(n & BYTE))
        case s.Binary("&", _, s.Const(mask)) if 0 <= mask <= BYTE:
            return stmt
    return stmt.replace(value=s.Binary("&", stmt.value, s.Const(BYTE)))
