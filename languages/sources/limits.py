"""The stated limits on a program, the same in every source language."""

from stagewise import Node, SourceError, Span, children
from stagewise.languages import syntax as s

NESTING = 32_000  # levels of the tree; no construct takes more than three
STATEMENTS = 16_000  # nested conditionals and loops; deeper ones would be slow to read
DATA_BYTES = 1 << 28  # in all declarations together
WIDEST = 4095  # of a conversion in a format: the longest output that C guarantees

TOO_DEEP = f"the program is nested too deeply: the limit is {NESTING:,} levels"
TOO_MANY_OPEN = f"the program is nested too deeply: the limit is {STATEMENTS:,} statements"


def check_program(program: s.Program) -> None:
    """Refuse a tree that is too deep, or that declares too much."""
    level: list[Node] = [program]
    for _ in range(NESTING):
        level = [child for node in level for child in children(node)]
        if not level:
            break
    else:
        raise SourceError(TOO_DEEP, at=level[0].span or Span(1, 1))
    total = 0
    for variable in program.walk(s.Variable):
        total += s.size_in_bytes(variable)
        if total > DATA_BYTES:
            message = f"{variable.name!r} takes the program's data past the limit"
            raise SourceError(f"{message} of {DATA_BYTES:,} bytes", at=variable.span or Span(1, 1))
