"""The productions of statements."""

from stagewise import Lazy, Node
from stagewise.graphs import JumpTarget
from stagewise.languages.operators import Relation
from stagewise.languages.outcome import TrapKind
from stagewise.languages.syntax.programs import Body, Expr, Place, Procedure, Stmt, Variable


class Assign(Stmt):
    place: Place
    value: Expr


class Eval(Stmt):
    """Evaluates an expression and drops its value."""

    value: Expr


class Clear(Stmt):
    """Sets `count` cells of an array to 0, from cell `start` on. They must be in range."""

    array: str
    start: Expr
    count: int


class PrintNumber(Stmt):
    value: Expr


class PrintByte(Stmt):
    """Writes the low byte of its value."""

    value: Expr


class PrintText(Stmt):
    text: bytes


class Return(Stmt):
    """With no value it gives 0. In the main program it ends the run."""

    value: Expr | None = None


class Trap(Stmt):
    kind: TrapKind


class Block(Stmt, sequence=True):
    body: Body


class Declare(Stmt):
    """A local, visible to the end of its list, and set each time that this is reached.

    The variable is set to `value`, or else to zeros, and is not yet in scope in `value`. After a
    jump past the declaration, it holds what it last held in this call.
    """

    variable: Variable
    value: Expr | None = None


class Initialise(Stmt):
    """Stores each value, in order, at its position in an array's cells."""

    array: str
    values: tuple[tuple[int, Expr], ...]


class Static(Stmt):
    """A variable that is visible to the end of its list, but lives as long as a global."""

    variable: Variable


class Extern(Stmt):
    """C's `extern`: to the end of its list, `name` means the global, even if a local hid it."""

    name: str


class Define(Stmt):
    """A nested procedure, visible in its own body and to the end of its list."""

    procedure: Procedure


class Forward(Stmt):
    """Declares a procedure that a later `Define` in the same list defines. `head` has no body."""

    head: Procedure


class If(Stmt):
    test: Expr
    then: Body
    orelse: Body = ()


class Arm(Node):
    constants: tuple[int, ...]
    body: Body


class Case(Stmt):
    """With no matching arm and no `default`, it traps."""

    subject: Expr
    arms: tuple[Arm, ...]
    default: Body | None


class Switch(Stmt):
    """Goes to the matching `CaseLabel` of its body, however deep, or else past its end."""

    subject: Expr
    body: Body


class CaseLabel(Stmt):
    """Belongs to the nearest `Switch`. `None` is the default."""

    constant: int | None


class Guard(Node):
    test: Lazy[Expr]
    body: Body


class Select(Stmt):
    """Evaluates tests until one holds, and runs that body. If none does, it traps."""

    guards: tuple[Guard, ...]


class DoOd(Stmt):
    """Evaluates every test, runs the first body whose test held, and repeats until none does."""

    guards: tuple[Guard, ...]


class While(Stmt):
    test: Lazy[Expr]
    body: Body


class DoWhile(Stmt):
    body: Body
    test: Lazy[Expr]


class Repeat(Stmt):
    body: Body
    until: Lazy[Expr]


class Loop(Stmt):
    body: Body


class Times(Stmt):
    """Evaluates `count` once, and makes no trip if it is 0 or less."""

    count: Expr
    body: Body


class ForTo(Stmt):
    """Evaluates both bounds once, and sets `counter` at the start of each trip."""

    counter: Place
    first: Expr
    last: Expr
    body: Body


class ForUpto(Stmt):
    """`counter := first; while counter <= last do (body; counter := counter + 1)`."""

    counter: Place
    first: Expr
    last: Lazy[Expr]
    body: Body


class For(Stmt):
    """C's loop. What `start` declares is visible in the rest of it. A missing test is true."""

    start: Body
    test: Lazy[Expr | None]
    step: Lazy[Expr | None]
    body: Body


class Break(Stmt):
    """Leaves the nearest `While`, `DoWhile`, `Repeat`, `ForUpto`, `For` or `Switch`.

    Outside them all, it ends the procedure.
    """


class Continue(Stmt):
    """Ends this trip of the nearest `While`, `DoWhile` or `For`."""


class Exit(Stmt):
    """Leaves the nearest `Loop`."""


class Labelled(Stmt):
    """A body that can be left or redone from inside. `Goto` can also reach its start."""

    name: str
    body: Body


class Leave(Stmt):
    label: str


class Redo(Stmt):
    label: str


class Label(Stmt):
    """A target for jumps. No other `Label` or `Labelled` of its procedure has the same name."""

    name: str


class Goto(Stmt):
    label: JumpTarget[str]


class JumpTable(Stmt):
    """Goes to the label paired with the subject's value, or to `default`. Constants ascend.

    They are dense enough for a table, unless the target has a search of its own.
    """

    subject: Expr
    cases: tuple[tuple[int, JumpTarget[str]], ...]
    default: JumpTarget[str]


class Branch(Stmt):
    """Goes to `label` if the relation holds."""

    op: Relation
    left: Expr
    right: Expr
    label: JumpTarget[str]


class TailCall(Stmt):
    """Returns the result of a call, for which the caller's frame is no longer needed."""

    name: str
    args: tuple[Expr, ...]
