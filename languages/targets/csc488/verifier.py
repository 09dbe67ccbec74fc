"""What the assembler and the loader need to be true."""

import re
from collections.abc import Iterator

from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.quoting import PLAIN_NAME

LAST_LINE = (1 << 31) - 1


def faults(program: i.Assembly) -> Iterator[tuple[i.Item, str]]:
    """Each item that cannot be assembled, and why."""
    labels: set[str] = set()
    for label in program.walk(i.Label):
        if label.name in labels:
            yield label, f"the label {label.name} is defined twice"
        if not re.fullmatch(PLAIN_NAME, label.name):
            yield label, f"{label.name!r} cannot be a label"
        labels.add(label.name)
    for item in program.code:
        if isinstance(item, i.Op) and len(item.operands) != (count := i.OPERANDS[item.mnemonic]):
            yield (
                item,
                f"{item.mnemonic} takes {('no', 'one', 'two')[count]} operand{'s' * (count != 1)}",
            )
        for operand in i.operands(item):
            if isinstance(operand, int) and not _is_word(operand):
                yield item, f"{operand} does not fit in 16 bits"
            elif isinstance(operand, str) and operand not in labels:
                yield item, f"there is no label {operand}{suggestion(operand, labels)}"
            elif isinstance(operand, bytes) and not operand.isascii():
                yield item, f"a string has no byte above {i.LAST_CHARACTER}"


def is_loadable(image: i.Image) -> bool:
    return (
        len(image.words) == len(image.lines) < i.STACK_LIMIT
        and all(map(_is_word, image.words))
        and all(0 <= line <= LAST_LINE for line in image.lines)
    )


def _is_word(n: int) -> bool:
    return i.UNDEFINED <= n <= i.LARGEST
