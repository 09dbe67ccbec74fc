"""How a trap finds its source line: in the stack trace, which takes it from the line table.

An entry of that table has only 16 bits. So for a line from `PAGE` on, the entry is
`PAGE + line % PAGE`, and the code stores `line // PAGE` in the field `linePage`.
"""

from collections.abc import Iterator

from stagewise.languages.targets.jvm import instructions as j

PAGE = 1 << 15
SET_PAGE = j.Member("putstatic", "linePage", "I")
_TRAPPING = frozenset(["idiv", "irem", "iaload", "baload", "iastore", "bastore", "invokestatic"])


def trap_line(instruction: j.Instruction) -> int:
    """The line of an instruction that may trap. For any other it is 0."""
    may_trap = isinstance(instruction, j.Op | j.Member) and instruction.op in _TRAPPING
    return instruction.span.line if may_trap and instruction.span else 0


def line_table(code: j.Code) -> Iterator[tuple[int, int]]:
    """The position of each instruction that needs an entry, and that entry.

    If the code never sets `linePage`, a line from `PAGE` on gets the entry 0, for unknown.
    """
    last, paged = 0, any(type(each) is j.Member and each.name == SET_PAGE.name for each in code)
    for position, instruction in enumerate(code):
        if (line := trap_line(instruction)) and line != last:
            yield position, line if line < PAGE else (PAGE + line % PAGE) * paged
            last = line
