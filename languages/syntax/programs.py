"""Programs, procedures and declarations, and the nonterminals."""

from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Node

MAIN = "<main>"

# A byte keeps the low 8 bits of what is stored. A truth is a word that only ever gets 0 or 1.
Cell = Literal["word", "byte", "truth"]


# The first bounds of a parameter that is an array. It has as many rows as it is passed.
OPEN_BOUNDS = (0, -1)


class Expr(Node):
    """Has a value."""


class Place(Expr):
    """Can also be assigned. Its operands are evaluated first, then the value, then its checks."""


class Stmt(Node):
    """Has an effect."""


Body = tuple[Stmt, ...]


class Variable(Node):
    """A scalar, or an array with inclusive bounds for each dimension, stored row by row.

    All cells start at 0 but those in `initial`, a global's or static's (position, value) pairs.
    Once declarations are lifted, `scope` tells when its block opens and closes: two variables of
    a procedure whose intervals are disjoint may share their words. `None` is the whole procedure.
    """

    name: str
    cell: Cell = "word"
    bounds: tuple[tuple[int, int], ...] = ()
    _: KW_ONLY
    initial: tuple[tuple[int, int], ...] = ()
    scope: tuple[int, int] | None = None


class Procedure(Node):
    """Gives 0 unless it returns a value. `result` is `None` if no caller may use that value.

    Once declarations are lifted, `variables` are the arrays and `Shared` scalars that each call
    has to itself. Any procedure that names one means that of the latest call still running.
    `level` is then the depth at which it was nested: 0 for the main program. Before Core, a
    parameter whose first bounds are `OPEN_BOUNDS` is an array: it names the cells of its argument.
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
