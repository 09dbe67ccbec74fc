"""Programs, procedures and declarations, and the nonterminals."""

from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Node

MAIN = "<main>"

# A byte keeps the low 8 bits of what is stored. A truth is a word that only ever gets 0 or 1.
Cell = Literal["word", "byte", "truth"]


# The first dimension of an array parameter, as in C's `int a[]`. Its size is that of the argument.
OPEN_BOUNDS = (0, -1)


class Expr(Node):
    """Has a value."""


class Place(Expr):
    """An expression that can be assigned to.

    `a[i] = e` evaluates `i`, then `e`, and only then checks that `i` is in range.
    """


class Stmt(Node):
    """Has an effect."""


Body = tuple[Stmt, ...]


class Variable(Node):
    """A scalar, or an array with inclusive bounds for each dimension, stored row by row.

    Cells start at 0, except that a global or a static may list (position, value) pairs in
    `initial`. Once declarations are lifted, `scope` is the interval from the opening of the
    variable's block to its closing, or `None` for the whole procedure. Two variables of a procedure
    whose intervals are disjoint may share their words.
    """

    name: str
    cell: Cell = "word"
    bounds: tuple[tuple[int, int], ...] = ()
    _: KW_ONLY
    initial: tuple[tuple[int, int], ...] = ()
    scope: tuple[int, int] | None = None


class Procedure(Node):
    """A procedure. It gives 0 unless it returns a value.

    `result` is `None` if no caller may use that value. Once declarations are lifted, `variables`
    are the arrays and `Shared` scalars of which each call has its own copy. Other procedures may
    name them too, and get the copy of the latest call still running. `level` is then the depth at
    which the procedure was nested: 0 for the main program. Before Core, a parameter whose first
    bounds are `OPEN_BOUNDS` is an array that is passed by reference.
    """

    name: str
    params: tuple[Variable, ...]
    body: Body
    _: KW_ONLY
    result: Cell | None = "word"
    variables: tuple[Variable, ...] = ()
    level: int = 1


class Program(Node):
    """Runs `main`, whose result is the exit code. `globals` lie in memory in this order.

    Variables, procedures and labels have separate names. A variable that nothing declares is a
    word private to each call of the procedure that uses it, so a temporary needs no declaration.
    """

    globals: tuple[Variable, ...]
    procedures: tuple[Procedure, ...]
    main: Procedure


def main_program(*body: Stmt) -> Procedure:
    return Procedure(MAIN, (), body, level=0)


def cells(variable: Variable) -> int:
    count = 1
    for low, high in variable.bounds:
        count *= high - low + 1
    return count


def is_open(variable: Variable) -> bool:
    return variable.bounds[:1] == (OPEN_BOUNDS,)


def size_in_bytes(variable: Variable) -> int:
    return cells(variable) * (1 if variable.cell == "byte" else 4)
