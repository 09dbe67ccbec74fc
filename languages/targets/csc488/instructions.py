"""The productions of assembly. `machine.py` says what each instruction does."""

from collections.abc import Mapping
from typing import ClassVar, Literal, NamedTuple, get_args

from stagewise import Node
from stagewise.languages.operators import RANGES
from stagewise.languages.outcome import TrapKind
from stagewise.languages.targets import Artifact

MEMORY = 16_384  # words
STACK_LIMIT = MEMORY - 2  # the register `mlp`, as the course's code templates set it
LEVELS = 16
LARGEST = RANGES["trap16"][1]
UNDEFINED, UNSET = -LARGEST - 1, -LARGEST  # what memory and the display hold at first
LAST_CHARACTER = 127

# An instruction's number is its position here.
Mnemonic = Literal[
    "HALT", "ADDR", "LOAD", "STORE", "PUSH", "PUSHMT", "SETD", "POP", "POPN", "DUP", "DUPN",
    "BR", "BF", "NEG", "ADD", "SUB", "MUL", "DIV", "EQ", "LT", "OR", "SWAP",
    "READC", "PRINTC", "READI", "PRINTI", "TRON", "TROFF", "ILIMIT",
]  # fmt: skip
MNEMONICS: tuple[Mnemonic, ...] = get_args(Mnemonic)
OPERANDS: Mapping[Mnemonic, int] = {
    **dict.fromkeys(MNEMONICS, 0), "ADDR": 2, "PUSH": 1, "SETD": 1, "ILIMIT": 1,
}  # fmt: skip

# The machine has no trap instruction, so code forces a trap by loading from a negative address.
# FORCED gives the address for each cause.
Cause = Literal[TrapKind, "overflow"]
FORCED: Mapping[Cause, int] = {
    "subscript out of range": -1,
    "address out of range": -2,
    "no arm to take": -3,
    "division by zero": -4,
    "input is not a number": -5,
    "calls nested too deep": -6,
    "overflow": -7,
}

# A number, the address of a label, or the address of a string that ends in NUL.
Operand = int | str | bytes


class Item(Node):
    """A line of assembly."""


class Label(Item):
    name: str


class Op(Item):
    mnemonic: Mnemonic
    operands: tuple[Operand, ...] = ()


class Data(Item):
    """One word, as it stands."""

    word: Operand


class Macro(Item):
    """Stands for a fixed sequence of instructions."""


class Jmp(Macro):
    label: str


class BFalse(Macro):
    """Pops a value, and jumps if it is 0."""

    label: str


class Not(Macro):
    """x -> 1 if x is 0, else 0"""


class SaveContext(Macro):
    """Pushes `D[level]`, and points it at that word."""

    level: int


class RestoreContext(Macro):
    """Pops `D[level]`, and then the arguments."""

    level: int
    arguments: int


class Reserve(Macro):
    """Pushes `words` zeros."""

    words: int


class Over(Macro):
    """x y -> x y x"""


class Fault(Macro):
    cause: Cause


class Form(NamedTuple):
    spelling: str
    words: int  # in its expansion


MACROS: Mapping[type[Macro], Form] = {
    Jmp: Form("%JMP", 3),
    BFalse: Form("%BFALSE", 3),
    Not: Form("%NOT", 3),
    SaveContext: Form("%SAVE_CONTEXT", 7),
    RestoreContext: Form("%RESTORE_CONTEXT", 5),
    Reserve: Form("%RESERVE", 5),
    Over: Form("%OVER", 5),
    Fault: Form("%FAULT", 3),
}


class Assembly(Node):
    """A program, which starts at its first item and needs `stack` words of memory left free.

    With `gives_status`, the word on top of the stack at `HALT` is the exit code.
    """

    code: tuple[Item, ...]
    stack: int = 0
    gives_status: bool = False


class Image(Artifact):
    """Memory from address 0 to the stack's base, and the source line of each word, or 0."""

    target: ClassVar[str] = "csc488"
    words: tuple[int, ...]
    lines: tuple[int, ...]
    gives_status: bool = False


def op(mnemonic: Mnemonic, *operands: Operand) -> Op:
    return Op(mnemonic, operands)


def push(operand: Operand) -> Op:
    return Op("PUSH", (operand,))


def ops(*mnemonics: Mnemonic) -> list[Item]:
    return [Op(each) for each in mnemonics]


def operands(item: Item) -> tuple[Operand, ...]:
    if isinstance(item, Op):
        return item.operands
    if isinstance(item, Label | Fault):
        return ()
    fields: tuple[str, ...] = item.__match_args__
    return tuple([getattr(item, field) for field in fields])


def size(item: Item) -> int:
    """The number of words that an item takes in memory."""
    if isinstance(item, Macro):
        return MACROS[type(item)].words
    return len(operands(item)) + isinstance(item, Op)
