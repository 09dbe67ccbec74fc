"""Labels to addresses."""

from collections.abc import Mapping

from stagewise import Node, rule, transform
from stagewise.languages.targets.sf4 import SF4, Assembled
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.layout import addresses


@transform(SF4, Assembled)
def assemble(program: i.Assembly) -> i.Image:
    """L: pushl %1; jump L  =>  pushl %1; jump 0

    A label stands for the address of the instruction or datum after it.
    """
    data = [item for item in program.data if type(item) is not i.Label]
    code = [item for item in program.code if type(item) is not i.Label]
    return i.Image(_resolve(i.Assembly(tuple(data), tuple(code)), addresses(program)))


@rule
def _resolve(
    user: i.Immediate | i.Direct | i.Indirect | i.Longs, labels: Mapping[str, int]
) -> Node:
    match user:
        case i.Immediate(str(label)):
            return i.Immediate(labels[label])
        case i.Direct(str(label)) if label not in i.LIBRARY:
            return i.Direct(labels[label])
        case i.Indirect(register, str(label)):
            return i.Indirect(register, labels[label])
        case i.Longs(values):
            return i.Longs(tuple([labels[n] if isinstance(n, str) else n for n in values]))
    return user
