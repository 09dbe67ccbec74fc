"""Where things are. The stack grows down from `DATA` to 0, and the data lie above it.

Code is not in memory: the address of an instruction is the number of those before it.
"""

from collections.abc import Iterator

from stagewise.languages.targets.memory import aligned
from stagewise.languages.targets.sf4 import instructions as i

DATA = 1 << 27


def placed(program: i.Assembly) -> Iterator[tuple[i.Datum | i.Label, int]]:
    """Each item of the data, with its address."""
    address = DATA
    for item in program.data:
        yield item, address
        address += size(item)


def size(item: i.Datum | i.Label) -> int:
    match item:
        case i.Longs(values):
            return 4 * len(values)
        case i.Bytes(values):
            return aligned(len(values))
        case i.Space(count):
            return aligned(count)
    return 0


def data_size(program: i.Assembly) -> int:
    return sum(map(size, program.data))


def addresses(program: i.Assembly) -> dict[str, int]:
    """What each label stands for."""
    found = {item.name: address for item, address in placed(program) if type(item) is i.Label}
    address = 0
    for each in program.code:
        if type(each) is i.Label:
            found[each.name] = address
        else:
            address += 1
    return found
