"""Addressed: Structured with one memory of bytes in place of arrays and texts."""

from typing import Literal

from stagewise import Meter, Node
from stagewise.languages import syntax as s
from stagewise.languages.console import Console
from stagewise.languages.interpreter import interpret
from stagewise.languages.interpreter.environment import Environment, Value
from stagewise.languages.interpreter.expressions import value
from stagewise.languages.interpreter.statements import emit
from stagewise.languages.outcome import Outcome
from stagewise.languages.targets.wasm.structured import Structured

Width = Literal[1, 4]  # in bytes

_MEMORY = "<memory>"


class Segment(Node):
    """Bytes that memory holds at the start. All others are 0."""

    address: int
    data: bytes


class Image(Node):
    """A program whose only globals are scalars, and the memory that it runs in."""

    size: int
    segments: tuple[Segment, ...]
    program: s.Program


class Load(s.Expr):
    """Reads at `address + offset`. Neither may be negative, since Wasm adds them unsigned."""

    width: Width
    address: s.Expr
    offset: int


class Put(s.Stmt):
    """Writes `value` at `address + offset`."""

    width: Width
    address: s.Expr
    offset: int
    value: s.Expr


class Zero(s.Stmt):
    address: s.Expr
    size: int


class PrintMemory(s.Stmt):
    address: int
    size: int


def _place(access: Load | Put) -> s.Place:
    address = s.Binary("+", access.address, s.Const(access.offset))
    return s.Element(_MEMORY, address) if access.width == 1 else s.Word(_MEMORY, address)


@value.case
def _load(e: Load, env: Environment) -> Value:
    return value(_place(e), env)


@emit.case
def _put(stmt: Put, env: Environment) -> None:
    emit(s.Assign(_place(stmt), stmt.value), env)


@emit.case
def _zero(stmt: Zero, env: Environment) -> None:
    emit(s.Clear(_MEMORY, stmt.address, stmt.size), env)


@emit.case
def _print_memory(stmt: PrintMemory, env: Environment) -> None:
    text = env.machine.memory[env.lookup(_MEMORY).where + stmt.address :][: stmt.size]
    env.steps.append(lambda: env.machine.console.write(bytes(text)))


def _interpret(image: Image, stdin: str | Console = "", meter: Meter | None = None) -> Outcome:
    """Memory is one more global array."""
    initial = [pair for each in image.segments for pair in enumerate(each.data, each.address)]
    memory = s.Variable(_MEMORY, "byte", ((0, image.size - 1),), initial=tuple(initial))
    return interpret(image.program.replace(globals=(*image.program.globals, memory)), stdin, meter)


Addressed = Structured.extend(
    "Addressed",
    entry=Image,
    add=[Image, Segment, Load, Put, Zero, PrintMemory],
    remove=[s.Element, s.Word, s.Clear, s.PrintText],
    narrow={s.Variable: {"bounds": tuple[()]}},
    interpreter=_interpret,
)
