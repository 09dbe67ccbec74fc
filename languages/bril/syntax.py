"""The productions of Bril. A type is its text, such as `int` or `ptr<float>`."""

from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Node, Note
from stagewise.graphs import JumpTarget

MAIN = "main"

Operator = Literal[
    "id", "add", "sub", "mul", "div", "eq", "lt", "gt", "le", "ge", "not", "and", "or",
    "fadd", "fsub", "fmul", "fdiv", "feq", "flt", "fgt", "fle", "fge", "float2bits", "bits2float",
    "ceq", "clt", "cgt", "cle", "cge", "char2int", "int2char",
    "alloc", "load", "ptradd", "get", "undef",
]  # fmt: skip


class Instruction(Node):
    """An item of a function's body."""


class Label(Instruction):
    name: str


class Const(Instruction):
    """A `char` is a string of one character."""

    dest: str
    type: str
    value: bool | int | float | str


class Value(Instruction):
    """An operation that gives a value. `get` reads the shadow of `dest`, which `Set` writes."""

    dest: str
    type: str
    op: Operator
    args: tuple[str, ...] = ()


class Effect(Instruction):
    op: Literal["print", "store", "free", "nop"]
    args: tuple[str, ...] = ()


class Set(Instruction):
    """Copies the variable `value` to the shadow of the variable `shadow`.

    A shadow is a second cell that only `get` reads. Bril's SSA form has these for φ-functions.
    """

    shadow: str
    value: str


class Call(Instruction):
    """A call, which has a `dest` and a `type` if and only if the function has a result."""

    function: str
    args: tuple[str, ...] = ()
    dest: str | None = None
    type: str | None = None


class Jump(Instruction):
    label: JumpTarget[str]


class Branch(Instruction):
    test: str
    then: JumpTarget[str]
    orelse: JumpTarget[str]


class Return(Instruction):
    value: str | None = None


class Parameter(Node):
    name: str
    type: str


class Function(Node):
    """A function. If it has no `result`, its body may end without a `ret`."""

    name: str
    params: tuple[Parameter, ...]
    result: str | None
    body: tuple[Instruction, ...]


class Program(Node):
    functions: tuple[Function, ...]
    _: KW_ONLY
    args: Note[tuple[str, ...]] = ()  # for `main`, from the comment `# ARGS:`


def reads(instruction: Instruction) -> tuple[str, ...]:
    """The variables that an instruction reads, in order."""
    match instruction:
        case Value() | Effect() | Call():
            return instruction.args
        case Set(_, name) | Branch(name) | Return(str(name)):
            return (name,)
    return ()


def dest_of(instruction: Instruction) -> str | None:
    return getattr(instruction, "dest", None)


def types_in(function: Function) -> dict[str, str]:
    """The type of each variable. Parameters come first."""
    types = {each.name: each.type for each in function.params}
    for each in function.body:
        if isinstance(each, Const | Value | Call) and each.dest is not None:
            types.setdefault(each.dest, each.type or "")
    return types


def main_of(program: Program) -> Function:
    return next(each for each in program.functions if each.name == MAIN)


def pointer_to(type: str) -> str:
    return f"ptr<{type}>"


def pointee(type: str) -> str | None:
    return type[4:-1] if type.startswith("ptr<") else None
