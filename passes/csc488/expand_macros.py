"""Macros to the instructions that they stand for."""

from stagewise import SchemaError, rewrite
from stagewise.languages.targets.csc488 import MacroCode, PlainCode
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.instructions import op, push


@rewrite(MacroCode, PlainCode)
def expand_macros(macro: i.Macro) -> list[i.Op]:
    """%JMP L  =>  PUSH L; BR
    %NOT    =>  PUSH 0; EQ
    """
    match macro:
        case i.Jmp(label):
            return [push(label), op("BR")]
        case i.BFalse(label):
            return [push(label), op("BF")]
        case i.Not():
            return [push(0), op("EQ")]
        case i.SaveContext(level):
            return [op("PUSHMT"), op("ADDR", level, 0), op("SWAP"), op("SETD", level)]
        case i.RestoreContext(level, arguments):
            return [op("SETD", level), push(arguments), op("POPN")]
        case i.Reserve(words):
            return [push(0), push(words), op("DUPN")]
        case i.Over():
            return [op("PUSHMT"), push(2), op("SUB"), op("LOAD")]
        case i.Fault(cause):
            return [push(i.FORCED[cause]), op("LOAD")]
    raise SchemaError(f"the macro {type(macro).__name__} has no expansion")
