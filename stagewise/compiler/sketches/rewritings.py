"""A completed sketch as C source. C has no `ReadNumber`, so the input moves into the program."""

from collections.abc import Iterator
from typing import Any

from stagewise import Node, rule
from stagewise.languages import syntax as s
from stagewise.languages.operators import SMALLEST


def rewritings(program: s.Program, stdin: str) -> Iterator[tuple[Node, str]]:
    """Yield the program with its inputs as constants, and then with them in a global array.

    Constant folding may hide the fault in the first. No built-in pass folds the array's cells.
    """
    count = sum(1 for _ in program.walk(s.ReadNumber))
    words = stdin.split(" ")
    if not all(each.lstrip("-").isdecimal() for each in words[:count]) or len(words) < count:
        return
    numbers, rest = [*map(int, words[:count])], "".join(f" {each}" for each in words[count:])
    rest = rest if count else stdin
    yield _as_c(program, map(_constant, numbers)), rest
    if count:
        table = s.Variable("input", bounds=((0, count - 1),), initial=tuple(enumerate(numbers)))
        cells = (s.Index("input", (s.Const(n),)) for n in range(count))
        yield _as_c(program.replace(globals=(table, *program.globals)), cells), rest


def _constant(n: int) -> s.Expr:
    if n == SMALLEST:
        return s.Binary("-", _constant(n + 1), s.Const(1))
    return s.Unary("-", s.Const(-n)) if n < 0 else s.Const(n)


@rule
def _as_c(node: s.ReadNumber | s.PrintNumber, values: Iterator[s.Expr]) -> Any:
    if isinstance(node, s.ReadNumber):
        return next(values)
    return s.Eval(s.Printf(("%d",), (_as_c(node.value, values),)))
