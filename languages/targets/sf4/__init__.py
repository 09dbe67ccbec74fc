"""The stages of SF4: assembly, and the same with its labels resolved."""

from stagewise import Language, Node
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.interpreter import interpret
from stagewise.languages.targets.sf4.verifier import faults

_NOTATION = "stagewise.languages.targets.sf4.notation:NOTATION"
_WELL_FORMED = "each instruction has operands that it can take, and each label is defined once"
_PRODUCTIONS: list[type[Node]] = [
    i.Assembly, i.Instruction, i.Longs, i.Bytes, i.Space,
    i.Immediate, i.Register, i.Direct, i.Indirect, i.Stacked, i.Popped,
]  # fmt: skip

SF4 = Language(
    "SF4",
    entry=i.Assembly,
    productions=[*_PRODUCTIONS, i.Label],
    invariants={_WELL_FORMED: faults},
    interpreter=interpret,
    notation=_NOTATION,
)

Assembled = Language(
    "SF4Image",
    entry=i.Image,
    productions=[i.Image, *_PRODUCTIONS],
    invariants={_WELL_FORMED: lambda image: faults(image.program)},
    notation=_NOTATION,
)
