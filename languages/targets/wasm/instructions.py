"""The productions of a WebAssembly module. A type that is not given is `i32`. Labels have names."""

from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Node
from stagewise.languages.operators import Operator
from stagewise.languages.targets.wasm.addressed import Segment
from stagewise.languages.typed import syntax as t
from stagewise.languages.typed.operations import Signature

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
WORD: tuple[t.Type] = ("i32",)


class Instruction(Node):
    """Takes its operands from the stack, and leaves its result there."""


Code = tuple[Instruction, ...]


class Op(Instruction):
    """An instruction with no immediate."""

    op: Literal[
        Arithmetic, t.Operator, "i32.eqz", "drop", "return", "unreachable",
        "memory.fill", "memory.size", "memory.grow",
    ]  # fmt: skip


class Const(Instruction):
    value: int


class Long(Instruction):
    value: int


class Double(Instruction):
    value: float


class Local(Instruction):
    op: Literal["local.get", "local.set", "local.tee"]
    index: int


class Global(Instruction):
    op: Literal["global.get", "global.set"]
    name: str


class Access(Instruction):
    op: Literal[
        "i32.load", "i32.load8_u", "i64.load", "f64.load",
        "i32.store", "i32.store8", "i64.store", "f64.store",
    ]  # fmt: skip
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
    _: KW_ONLY
    result: t.Type = "i32"


class Function(Node):
    """Its parameters are its first locals, and `locals` more follow them.

    `types` gives the types of the leading locals, parameters included. The rest are `i32`.
    """

    name: str
    params: int
    results: int
    locals: int
    body: Code
    export: str | None = None
    _: KW_ONLY
    types: tuple[t.Type, ...] = ()
    result: t.Type = "i32"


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


def local_types(function: Function) -> tuple[t.Type, ...]:
    """The types of a function's parameters, and then those of its other locals."""
    count = function.params + function.locals
    return (*function.types[:count], *WORD * (count - len(function.types)))


def signature(function: Function | Import) -> Signature:
    if isinstance(function, Import):
        return Signature(WORD * function.params, WORD * function.results)
    params = (*function.types, *WORD * function.params)[: function.params]
    return Signature(params, (function.result,) * function.results)
