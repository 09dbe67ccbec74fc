"""`putchar`, where its value is used."""

from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoPutChar, NoStore
from stagewise.passes.desugar._temporaries import after, settle


@rewrite(NoStore, NoPutChar)
def desugar_putchar(e: s.PutChar) -> s.Expr:
    """putchar(e)  =>  (t := e; printchar(t); t & 255)"""
    steps: list[s.Stmt] = []
    [byte] = settle([e.operand], steps)
    return after([*steps, s.PrintByte(byte)], s.Binary("&", byte, s.Const(255)))
