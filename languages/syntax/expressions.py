"""The productions of expressions."""

from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Lazy, Node, Note
from stagewise.languages.operators import Operator, UnaryOperator
from stagewise.languages.outcome import TrapKind
from stagewise.languages.syntax.programs import Body, Expr, Place


class Const(Expr):
    value: int


FALSE, TRUE = Const(0), Const(1)


class Var(Place):
    """A scalar, by name. From Core on it is private: no other call can read or change it."""

    name: str


class Unary(Expr):
    op: UnaryOperator
    operand: Expr


class Binary(Expr):
    """Evaluates both operands. A relation gives 0 or 1."""

    op: Operator
    left: Expr
    right: Expr


class Not(Expr):
    """1 if the operand is 0, else 0."""

    operand: Expr


class And(Expr):
    """Short-circuit; gives 0 or 1."""

    left: Expr
    right: Lazy[Expr]


class Or(Expr):
    """Short-circuit; gives 0 or 1."""

    left: Expr
    right: Lazy[Expr]


class Strict(Expr):
    """A connective that evaluates both operands; gives 0 or 1."""

    op: Literal["and", "or"]
    left: Expr
    right: Expr


class Cond(Expr):
    test: Expr
    then: Lazy[Expr]
    orelse: Lazy[Expr]


class ValueArm(Node):
    constants: tuple[int, ...]
    value: Lazy[Expr]


class CaseValue(Expr):
    """With no matching arm and no `default`, it traps."""

    subject: Expr
    arms: tuple[ValueArm, ...]
    default: Lazy[Expr | None]


class Call(Expr):
    name: str
    args: tuple[Expr, ...]


class Row(Expr):
    """An array of words, or a row of one, as the argument for a parameter that is an array.

    Each subscript is checked as soon as it is evaluated. The parameter gets the cells from there
    to the end of the array.
    """

    array: str
    subscripts: tuple[Expr, ...] = ()


class Slice(Expr):
    """A `Row` that has been checked: the cells of an array from `start` on."""

    array: str
    start: Expr


class ReadNumber(Expr):
    """The next number of the input, or a trap."""


class ReadByte(Expr):
    """The next byte of the input, or -1 at its end."""


class Index(Place):
    """An element of an array. Each subscript is checked against its own bounds."""

    array: str
    subscripts: tuple[Expr, ...]


class AddressOf(Expr):
    """The byte address of a global. Globals lie from 0 up, unpadded and little-endian."""

    name: str


class Deref(Place):
    """The four bytes at an address, all of which must lie inside the globals."""

    address: Expr


class Store(Expr):
    """An assignment that has a value: that which was stored."""

    place: Place
    value: Expr


class Update(Expr):
    """`place op= value`: the place's operands once, its old value, then `value`, then the store."""

    op: Operator
    place: Place
    value: Expr


class Increment(Expr):
    """`++` or `--`. `x++` gives the old value, and `++x` the new."""

    place: Place
    by: Literal[1, -1]
    postfix: bool


class Comma(Expr):
    first: Expr
    second: Expr


class PutChar(Expr):
    """Writes the low byte of its operand, and gives that byte."""

    operand: Expr


class Printf(Expr):
    """Evaluates all `args`, writes the pieces, and gives the number of bytes written."""

    pieces: tuple[bytes | Literal["%d", "%c"], ...]
    args: tuple[Expr, ...]


class Conversion(Node):
    """How C's `printf` writes a value. The flags are any of `-+ #0`."""

    letter: Literal["d", "u", "x", "c"]
    width: int = 0
    flags: str = ""


class Formatted(Expr):
    """A `Printf` with a conversion other than a plain `%d` or `%c`, such as `%-4d` or `%x`."""

    pieces: tuple[bytes | Conversion, ...]
    args: tuple[Expr, ...]


class Scanf(Expr):
    """Evaluates the operands of all `places`, then reads into each in turn until one fails.

    A space skips white space. It gives the number of places stored, or -1 if the input ended first.
    """

    pieces: tuple[Literal["%d", "%c", " "], ...]
    places: tuple[Place, ...]


class Abs(Expr):
    """The absolute value. It wraps, so that of -2147483648 is -2147483648."""

    operand: Expr


class Seq(Expr):
    """Runs `body`, then gives `value`. No jump or `Return` leaves it or enters it."""

    body: Body
    value: Lazy[Expr]


class Shared(Place):
    """A global word, or one of a procedure's `variables`. A call may read or change it."""

    name: str


class Element(Place):
    """A cell of an array, counted from 0. It has no check: the index must be in range."""

    array: str
    index: Expr


class Word(Place):
    """Four bytes of an array of bytes, little-endian. The offset must be in range."""

    array: str
    offset: Expr


class Checked(Expr):
    """`value` if `low <= value <= high`, and otherwise a trap."""

    value: Expr
    low: int
    high: int
    trap: TrapKind = "subscript out of range"


class Slot(Place):
    """A private word of the running call. Parameters come first; the rest start at 0."""

    index: int
    _: KW_ONLY
    name: Note[str | None] = None  # of the variable that it holds here
