"""The productions of a program whose variables are words of activation records.

`D` is the display: `D[level]` points into the record of the latest call at that level of nesting.
With N arguments and M locals, the offsets from it are:

-N-2    -N-1             -N ... -1    0                     1 ... M
result  return address   arguments    the saved D[level]    locals
"""

from stagewise import Node
from stagewise.languages.syntax import Body, Expr, Place, Stmt


class Cell(Place):
    """The word at `D[level] + offset + index`."""

    level: int
    offset: int
    index: Expr | None = None


class ClearCells(Stmt):
    first: Cell
    count: int


class Routine(Node):
    """While it runs, `D[level]` points into its record. Its locals start at 0."""

    name: str
    level: int
    arguments: int
    locals: int
    body: Body


class FramedProgram(Node):
    """The globals are locals of `main`."""

    procedures: tuple[Routine, ...]
    main: Routine
