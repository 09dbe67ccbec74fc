"""A byte takes a whole word here, so the code must cut it to size."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.csc488._stages import BYTE, Masked, byte_arrays, lacks_mask


@transform(Linear, Masked)
def mask_bytes(program: s.Program) -> s.Program:
    """a[i] := e    =>  a[i] := e & 255, where `a` is an array of bytes
    printchar e  =>  printchar e & 255
    """
    arrays = byte_arrays(program)
    return _mask(program, arrays) if arrays or program.contains(s.PrintByte) else program


@rule
def _mask(stmt: s.Assign | s.PrintByte, arrays: set[str]) -> s.Stmt:
    if not lacks_mask(stmt, arrays):
        return stmt
    if isinstance(stmt.value, s.Const):
        return stmt.replace(value=s.Const(stmt.value.value & BYTE))
    return stmt.replace(value=s.Binary("&", stmt.value, s.Const(BYTE)))
