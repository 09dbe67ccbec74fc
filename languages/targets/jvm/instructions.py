"""A class, and the JVM's instructions, grouped by the kind of their operand."""

from typing import ClassVar, Literal

from stagewise import Node
from stagewise.graphs import JumpTarget
from stagewise.languages.targets import Artifact

THIS = ""  # the class itself, which has no name until it is saved

# A label, or once labels are resolved, the address of an instruction within its method.
Destination = str | int


class Instruction(Node):
    """An instruction, or a label."""


class Op(Instruction):
    """An instruction with no operand, such as `iadd`."""

    op: str


class Push(Instruction):
    """`iconst`, `bipush` or `sipush`, whichever is shortest for a value of 16 bits."""

    value: int


class Ldc(Instruction):
    """Pushes a constant of the pool. `wide` is `ldc_w`, which can reach past entry 255."""

    value: int | str
    wide: bool = True


class Local(Instruction):
    """In its shortest form: `iload_0`, `iload 4` or `wide iload 256`."""

    op: Literal["iload", "istore", "aload", "astore"]
    index: int


class Iinc(Instruction):
    index: int
    by: int


class Member(Instruction):
    """Reads a field, writes it, or calls a method."""

    op: Literal["getstatic", "putstatic", "invokestatic", "invokevirtual", "invokespecial"]
    name: str
    descriptor: str
    owner: str = THIS


class Type(Instruction):
    op: Literal["new", "instanceof"]
    name: str


class NewArray(Instruction):
    element: Literal["int", "byte"]


class Mark(Instruction):
    """A label. A jump back to one leaves nothing on the operand stack."""

    name: str


class Jump(Instruction):
    op: str
    target: JumpTarget[Destination]


class Select(Instruction):
    """Has a target for each key. Keys ascend, and those of a table have no gaps."""

    op: Literal["tableswitch", "lookupswitch"]
    keys: tuple[int, ...]
    targets: tuple[JumpTarget[Destination], ...]
    default: JumpTarget[Destination]


Code = tuple[Instruction, ...]


class Field(Node):
    """A static field."""

    name: str
    descriptor: str
    final: bool = False


class Method(Node):
    name: str
    descriptor: str
    code: Code
    static: bool = True
    max_stack: int | None = None
    max_locals: int | None = None


class Class(Node):
    """The compiled class.

    It extends `Thread`, so that it can ask for a deep stack. It is also its own handler of uncaught
    exceptions, which it reports as traps.
    """

    fields: tuple[Field, ...]
    methods: tuple[Method, ...]


SUPERCLASS = "java/lang/Thread"
INTERFACE = "java/lang/Thread$UncaughtExceptionHandler"


class ClassFile(Artifact):
    """The bytes of a class called `Main`.

    A real JVM cannot count steps, so `source` is kept for the interpreter to count them.
    """

    target: ClassVar[str] = "jvm"

    data: bytes
    source: Class


def push(value: int) -> Push | Ldc:
    return Push(value) if -0x8000 <= value < 0x8000 else Ldc(value)
