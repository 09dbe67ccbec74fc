"""The productions of stack code. `interpreter.py` says what each instruction does."""

from collections.abc import Mapping
from typing import ClassVar, Literal, NamedTuple

from stagewise import Node
from stagewise.graphs import JumpTarget
from stagewise.languages.operators import Operator, Relation, UnaryOperator
from stagewise.languages.outcome import TrapKind
from stagewise.languages.targets import Artifact

# A label or, once assembled, an address: the index of an instruction in its routine.
Target = str | int


class Instruction(Node):
    """Pops its operands, the last one first, and pushes its result if it has one."""


class Push(Instruction):
    value: int


class Drop(Instruction):
    pass


class Load(Instruction):
    slot: int


class Store(Instruction):
    slot: int


class LoadGlobal(Instruction):
    name: str


class StoreGlobal(Instruction):
    name: str


class LoadElement(Instruction):
    array: str


class StoreElement(Instruction):
    array: str


class LoadWord(Instruction):
    array: str


class StoreWord(Instruction):
    array: str


class Clear(Instruction):
    array: str
    count: int


class Unary(Instruction):
    op: UnaryOperator


class Binary(Instruction):
    op: Operator


class Not(Instruction):
    pass


class Check(Instruction):
    low: int
    high: int
    trap: TrapKind


class ReadNumber(Instruction):
    pass


class ReadByte(Instruction):
    pass


class PrintNumber(Instruction):
    pass


class PrintByte(Instruction):
    pass


class PrintText(Instruction):
    text: bytes


class Label(Instruction):
    name: str


class Jump(Instruction):
    target: JumpTarget[Target]


class JumpIf(Instruction):
    op: Relation
    target: JumpTarget[Target]


class JumpTable(Instruction):
    cases: tuple[tuple[int, JumpTarget[Target]], ...]
    default: JumpTarget[Target]


class Call(Instruction):
    routine: str
    arguments: int


class TailCall(Instruction):
    routine: str
    arguments: int


class Return(Instruction):
    pass


class Trap(Instruction):
    kind: TrapKind


class Array(Node):
    name: str
    width: Literal[1, 4]  # of a cell, in bytes
    cells: int


class Routine(Node):
    """Its first slots are its parameters."""

    name: str
    parameters: int
    slots: int
    code: tuple[Instruction, ...]


class StackProgram(Node):
    """It starts at its last routine."""

    scalars: tuple[str, ...]
    arrays: tuple[Array, ...]
    routines: tuple[Routine, ...]


class Bytecode(Artifact):
    """A program whose jumps go to addresses."""

    target: ClassVar[str] = "vm"
    program: StackProgram


class Form(NamedTuple):
    opcode: int
    mnemonic: str
    pops: int  # beside the arguments of a call
    pushes: int


# Files hold these opcodes, so they never change.
FORMS: Mapping[type[Instruction], Form] = {
    Push:         Form(1,  "push",          0, 1),
    Drop:         Form(2,  "drop",          1, 0),
    Load:         Form(3,  "load",          0, 1),
    Store:        Form(4,  "store",         1, 0),
    LoadGlobal:   Form(5,  "load_global",   0, 1),
    StoreGlobal:  Form(6,  "store_global",  1, 0),
    LoadElement:  Form(7,  "load_element",  1, 1),
    StoreElement: Form(8,  "store_element", 2, 0),
    LoadWord:     Form(9,  "load_word",     1, 1),
    StoreWord:    Form(10, "store_word",    2, 0),
    Clear:        Form(11, "clear",         1, 0),
    Unary:        Form(12, "unary",         1, 1),
    Binary:       Form(13, "binary",        2, 1),
    Not:          Form(14, "not",           1, 1),
    Check:        Form(15, "check",         1, 1),
    ReadNumber:   Form(16, "read_number",   0, 1),
    ReadByte:     Form(17, "read_byte",     0, 1),
    PrintNumber:  Form(18, "print_number",  1, 0),
    PrintByte:    Form(19, "print_byte",    1, 0),
    PrintText:    Form(20, "print_text",    0, 0),
    Jump:         Form(21, "jump",          0, 0),
    JumpIf:       Form(22, "jump_if",       2, 0),
    JumpTable:    Form(23, "jump_table",    1, 0),
    Call:         Form(24, "call",          0, 1),
    TailCall:     Form(25, "tail_call",     0, 0),
    Return:       Form(26, "return",        1, 0),
    Trap:         Form(27, "trap",          0, 0),
}  # fmt: skip

JUMPS = frozenset({Jump, JumpIf, JumpTable})
ENDINGS = frozenset({Jump, JumpTable, TailCall, Return, Trap})  # these never fall through


def fields(kind: type[Instruction]) -> tuple[str, ...]:
    """The names of its operands, in order."""
    return kind.__match_args__


def effect(instruction: Instruction) -> tuple[int, int]:
    """How many values it pops, and how many it then pushes."""
    if type(instruction) is Label:
        return 0, 0
    _, _, pops, pushes = FORMS[type(instruction)]
    if type(instruction) is Call or type(instruction) is TailCall:
        return instruction.arguments, pushes
    return pops, pushes


def heights(routine: Routine) -> list[int]:
    """The height of the stack before each instruction, and after the last."""
    found = [0]
    for instruction in routine.code:
        pops, pushes = effect(instruction)
        found.append(found[-1] - pops + pushes)
    return found


def labels(routine: Routine) -> dict[Target, int]:
    """Where each label stands in the code."""
    return {each.name: index for index, each in enumerate(routine.code) if type(each) is Label}
