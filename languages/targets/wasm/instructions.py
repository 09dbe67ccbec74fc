"""The productions of a WebAssembly module. Every value is an `i32`, and labels have names."""

from collections.abc import Mapping
from typing import Literal

from stagewise import Node
from stagewise.languages.operators import Operator
from stagewise.languages.targets.wasm.addressed import Segment

Arithmetic = Literal[
    "i32.add", "i32.sub", "i32.mul", "i32.div_s", "i32.div_u", "i32.rem_s", "i32.rem_u",
    "i32.and", "i32.or", "i32.xor", "i32.shl", "i32.shr_s",
    "i32.eq", "i32.ne", "i32.lt_s", "i32.lt_u", "i32.gt_s", "i32.gt_u", "i32.le_s", "i32.ge_s",
]  # fmt: skip
OPERATORS: Mapping[Operator, Arithmetic] = {
    "+": "i32.add", "-": "i32.sub", "*": "i32.mul", "/": "i32.div_s", "%": "i32.rem_s",
    "&": "i32.and", "|": "i32.or", "^": "i32.xor", "<<": "i32.shl", ">>": "i32.shr_s",
    "==": "i32.eq", "!=": "i32.ne", "<": "i32.lt_s", "<=": "i32.le_s", ">": "i32.gt_s",
    ">=": "i32.ge_s",
}  # fmt: skip


class Instruction(Node):
    """Takes its operands from the stack, and leaves its result there."""


Code = tuple[Instruction, ...]


class Op(Instruction):
    """An instruction with no immediate."""

    op: Literal[Arithmetic, "i32.eqz", "drop", "return", "unreachable", "memory.fill"]


class Const(Instruction):
    value: int


class Local(Instruction):
    op: Literal["local.get", "local.set", "local.tee"]
    index: int


class Global(Instruction):
    op: Literal["global.get", "global.set"]
    name: str


class Access(Instruction):
    op: Literal["i32.load", "i32.load8_u", "i32.store", "i32.store8"]
    offset: int = 0


class Call(Instruction):
    name: str


class Br(Instruction):
    op: Literal["br", "br_if"]
    label: str


class BrTable(Instruction):
    labels: tuple[str, ...]
    default: str


class Block(Instruction):
    """The label of a `block` is at its end, and that of a `loop` at its start."""

    op: Literal["block", "loop"]
    label: str
    body: Code


class If(Instruction):
    then: Code
    orelse: Code = ()
    results: int = 0


class Function(Node):
    """Its parameters are its first locals, and `locals` more follow them."""

    name: str
    params: int
    results: int
    locals: int
    body: Code
    export: str | None = None


class Import(Node):
    """A function of WASI."""

    name: str
    field: str
    params: int
    results: int


class GlobalWord(Node):
    name: str
    initial: int = 0


class Module(Node):
    """Running it calls the function that is exported as `_start`."""

    pages: int
    segments: tuple[Segment, ...]
    globals: tuple[GlobalWord, ...]
    functions: tuple[Function, ...]
    imports: tuple[Import, ...] = ()
