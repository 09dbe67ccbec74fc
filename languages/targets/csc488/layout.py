"""Where code and strings lie in memory."""

from typing import NamedTuple

from stagewise import Node
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.csc488 import instructions as i


class Layout(NamedTuple):
    starts: list[int]  # of each item, and then of the strings
    addresses: dict[str | bytes, int]  # of each label and string
    strings: list[int]  # their words

    def word(self, operand: i.Operand) -> int:
        return operand if isinstance(operand, int) else self.addresses[operand]


def layout(program: i.Assembly) -> Layout:
    """The code, then each distinct string, then the stack. Raises `TargetError`."""
    starts, strings = [0], list[int]()
    addresses: dict[str | bytes, int] = {}
    for item in program.code:
        if isinstance(item, i.Label):
            addresses[item.name] = starts[-1]
        starts.append(starts[-1] + i.size(item))
    beyond = None  # the first item for which there is no room
    for item, end in zip(program.code, starts[1:], strict=True):
        for text in i.operands(item):
            if isinstance(text, bytes) and text not in addresses:
                addresses[text] = starts[-1] + len(strings)
                strings += [*text, 0]
        if beyond is None and end + len(strings) + program.stack >= i.STACK_LIMIT:
            beyond = item
    if starts[-1] + len(strings) + program.stack >= i.STACK_LIMIT:
        needs = f"{starts[-1]:,} words of code and {len(strings) + program.stack:,} of data"
        raise misfit(f"the program needs {needs}, but memory holds {i.MEMORY:,} in all", beyond)
    return Layout(starts, addresses, strings)


def misfit(cause: str, at: Node | None) -> TargetError:
    place = f"line {at.span.line}: " if at and at.span else ""
    return TargetError(f"{place}this does not fit the CSC488 machine: {cause}")
