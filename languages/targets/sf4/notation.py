"""How SF4 is written: as its assembly, in two sections."""

from stagewise.languages.targets.sf4 import instructions as i
from stagewise.notation import Notation

NOTATION = Notation(
    {
        i.Immediate:   "%{value}",
        i.Register:    "r{number}",
        i.Direct:      "{address}",
        i.Indirect:    "(r{register}){offset?{offset}}",
        i.Stacked:     "(sp){offset?{offset}}",
        i.Popped:      "(sp)+",
        i.Instruction: "{op}{size} {operands,...}",
        i.Label:       "{name}:",
        i.Longs:       "long {values,...}",
        i.Bytes:       "byte {values}",
        i.Space:       "space {size}",
        i.Assembly:    "{data?.data\n    {data}\n}.code\n    {code}",
        i.Image:       "{program}",
    },
    labels=[i.Label],
    comment=";",
)  # fmt: skip
