"""The productions of SF4 assembly. `interpreter.py` says what each instruction does."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from stagewise import Node
from stagewise.languages import outcome
from stagewise.languages.operators import Operator, Relation
from stagewise.languages.targets import Artifact

REGISTERS = 32

Number = int | str  # a label stands for its address
Size = Literal["l", "b", ""]
Op = Literal[
    "push", "pop", "copy", "comp", "discard",
    "add", "sub", "mul", "div", "mod", "and", "or", "xor", "shl", "shr",
    "jump", "jeq", "jne", "jlt", "jle", "jgt", "jge", "jhi", "call", "return", "stop",
]  # fmt: skip

WIDTHS: Mapping[Size, int] = {"l": 4, "b": 1, "": 4}
ARITHMETIC: Mapping[Op, Operator] = {
    "add": "+", "sub": "-", "mul": "*", "div": "/", "mod": "%",
    "and": "&", "or": "|", "xor": "^", "shl": "<<", "shr": ">>",
}  # fmt: skip
CONDITIONS: Mapping[Op, Relation] = {
    "jeq": "==", "jne": "!=", "jlt": "<", "jle": "<=", "jgt": ">", "jge": ">=",
}  # fmt: skip
JUMPS: tuple[Op, ...] = ("jump", "jhi", *CONDITIONS)

LIBRARY = frozenset(
    {"printnumb", "printchar", "printtext", "readnumb", "readchar", "clear", "blowup"}
)
# The routine `blowup` takes a trap's position in this list. Saved files hold those positions, so
# the order must never change.
TRAPS: tuple[outcome.TrapKind, ...] = (
    outcome.NO_ARM,
    outcome.SUBSCRIPT,
    outcome.ADDRESS,
    outcome.DIVISION,
    outcome.NOT_A_NUMBER,
    outcome.TOO_DEEP,
)


class Operand(Node):
    """A number, a register or a place in memory."""


class Immediate(Operand):
    """`%n`"""

    value: Number


class Register(Operand):
    """`r0`"""

    number: int


class Direct(Operand):
    """`label`"""

    address: Number


class Indirect(Operand):
    """`(r0)n`"""

    register: int
    offset: Number = 0


class Stacked(Operand):
    """`(sp)n`"""

    offset: int = 0


class Popped(Operand):
    """`(sp)+`"""


class Instruction(Node):
    op: Op
    size: Size
    operands: tuple[Operand, ...]


class Label(Node):
    name: str


class Datum(Node):
    """Starts at a multiple of four."""


class Longs(Datum):
    values: tuple[Number, ...]


class Bytes(Datum):
    values: bytes


class Space(Datum):
    """This many bytes of zeros."""

    size: int


class Assembly(Node):
    """It starts at its first instruction."""

    data: tuple[Datum | Label, ...]
    code: tuple[Instruction | Label, ...]


class Image(Artifact):
    """A program in which each label has become its address. The library keeps its names."""

    target: ClassVar[str] = "sf4"
    program: Assembly
