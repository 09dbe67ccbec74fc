"""The productions of SSA. An operand is the name of a value.

A type is `i32`, `i64`, `f64`, `bool`, `char`, or a pointer such as `ptr<f64>`. Every instruction
has `args`, and has `dest` and `type`, which are `None` if it gives no value.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, ClassVar, Literal

from stagewise import Node, Note
from stagewise.graphs import JumpTarget
from stagewise.languages.bril.syntax import pointee as pointee
from stagewise.languages.outcome import TrapKind
from stagewise.languages.syntax import Cell, Variable

Names = tuple[str, ...]

Anywhere = Literal[
    "copy", "add", "sub", "mul", "div", "eq", "lt", "le", "gt", "ge", "not", "and", "or"
]
OfWords = Literal["rem", "xor", "shl", "shr", "ne", "widen"]
OfBril = Literal["ptradd", "float2bits", "bits2float", "char2int", "int2char", "undef", "unset"]


class Parameter(Node):
    """A value that each edge into its block gives anew."""

    dest: str
    type: str


class Instruction(Node):
    if TYPE_CHECKING:  # Each production has these, as fields or as constants.

        @property
        def dest(self) -> str | None: ...
        @property
        def type(self) -> str | None: ...
        @property
        def args(self) -> Names: ...


class Const(Instruction):
    """A `char` is its code."""

    dest: str
    type: str
    value: bool | int | float
    args: ClassVar[Names] = ()


class Compute(Instruction):
    """An operation on values. The type of its operands says whether `add` is on `i32`, say.

    The value of an `undef` or an `unset` may only be copied, or passed along an edge.
    """

    dest: str
    type: str
    op: Literal[Anywhere, OfWords, OfBril]
    args: Names = ()


class Check(Instruction):
    """Gives its operand if that lies from `low` to `high`, and otherwise traps."""

    dest: str
    args: Names
    low: int
    high: int
    trap: TrapKind = "subscript out of range"
    type: ClassVar[str] = "i32"


class Load(Instruction):
    """Reads through a pointer, or else from the global `memory`, at an index if that is an array.

    A `packed` access takes four bytes from an array of bytes.
    """

    dest: str
    type: str
    args: Names
    memory: str | None = None
    packed: bool = False


class Store(Instruction):
    """Writes its last operand to memory. The other operands give the place, as in a `Load`."""

    args: Names
    memory: str | None = None
    packed: bool = False
    dest: ClassVar[None] = None
    type: ClassVar[None] = None


class Clear(Instruction):
    """Sets `count` cells of an array to 0, from its operand on."""

    args: Names
    memory: str
    count: int
    dest: ClassVar[None] = None
    type: ClassVar[None] = None


class Call(Instruction):
    """A call. If it is `tail` and its value is returned at once, it replaces the caller's frame."""

    function: str
    args: Names = ()
    dest: str | None = None
    type: str | None = None
    tail: bool = False


class Effect(Instruction):
    op: Literal["print_number", "print_byte", "read_number", "read_byte", "print", "alloc", "free"]
    args: Names = ()
    dest: str | None = None
    type: str | None = None


class PrintText(Instruction):
    text: bytes
    dest: ClassVar[None] = None
    type: ClassVar[None] = None
    args: ClassVar[Names] = ()


class Edge(Node):
    """A way into a block. The `args` become the values of the block's parameters, all at once."""

    label: JumpTarget[str]
    args: Names = ()


class End(Node):
    """The way out of a block. Each has `args` and `edges`."""

    if TYPE_CHECKING:

        @property
        def args(self) -> Names: ...
        @property
        def edges(self) -> tuple[Edge, ...]: ...


class Jump(End):
    edge: Edge
    args: ClassVar[Names] = ()

    @property
    def edges(self) -> tuple[Edge, ...]:
        return (self.edge,)


class Branch(End):
    test: str
    then: Edge
    orelse: Edge

    @property
    def args(self) -> Names:
        return (self.test,)

    @property
    def edges(self) -> tuple[Edge, ...]:
        return self.then, self.orelse


class Switch(End):
    """Takes the edge at the position of its operand among the `keys`, or else the last edge."""

    args: Names
    keys: tuple[int, ...]
    edges: tuple[Edge, ...]


class Return(End):
    """Ends a call. To return no value from a function that has a result is an error."""

    args: Names = ()
    edges: ClassVar[tuple[Edge, ...]] = ()


class Trap(End):
    kind: TrapKind
    args: ClassVar[Names] = ()
    edges: ClassVar[tuple[Edge, ...]] = ()


class Block(Node):
    label: str
    params: tuple[Parameter, ...]
    body: tuple[Instruction, ...]
    end: End


class Function(Node):
    """A function, whose parameters are those of its first block. No edge enters that block."""

    name: str
    result: str | None
    blocks: tuple[Block, ...]
    _: KW_ONLY
    declared: Cell | None = "word"  # the `result` of the Flat procedure that this came from


class Program(Node):
    """Runs the function `start`. If that has a result, it is the exit code."""

    start: str
    globals: tuple[Variable, ...]
    functions: tuple[Function, ...]
    _: KW_ONLY
    args: Note[Names] = ()  # for `start`, from Bril's comment `# ARGS:`


def readers(block: Block) -> tuple[Instruction | End | Edge, ...]:
    """The parts of a block that have operands, in the order in which they read them."""
    return (*block.body, block.end, *block.end.edges)


def with_parts(end: End, args: Sequence[str], edges: Sequence[Edge]) -> End:
    """`end` with other operands and edges."""
    match end:
        case Jump():
            return end.replace(edge=edges[0])
        case Branch():
            return end.replace(test=args[0], then=edges[0], orelse=edges[1])
        case Switch():
            return end.replace(args=tuple(args), edges=tuple(edges))
        case Return():
            return end.replace(args=tuple(args))
    return end


def position_taken(end: End, value: int) -> int:
    """Which of its edges a branch or a switch takes for a value of its operand."""
    if isinstance(end, Switch):
        return end.keys.index(value) if value in end.keys else len(end.keys)
    return 0 if value else 1
