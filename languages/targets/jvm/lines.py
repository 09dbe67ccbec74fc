"""How a trap finds its source line: in the stack trace, which takes it from the line table.

An entry of that table has 16 bits. From line `PAGE` on, it holds `PAGE` plus the line's place
in its page, and the code leaves the number of the page in a field.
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

    In code that sets no page, a late line is 0, which is unknown.
    """
    last, paged = 0, any(type(each) is j.Member and each.name == SET_PAGE.name for each in code)
    for position, instruction in enumerate(code):
        if (line := trap_line(instruction)) and line != last:
            yield position, line if line < PAGE else (PAGE + line % PAGE) * paged
            last = line
