"""Instructions to words."""

from stagewise import transform
from stagewise.languages.outcome import line_of
from stagewise.languages.targets.csc488 import Assembled, PlainCode
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.layout import layout


@transform(PlainCode, Assembled)
def assemble(program: i.Assembly) -> i.Image:
    """L: PUSH "hi"; PUSH L; BR  =>  4 5  4 0  11  104 105 0

    A label stands for the address of what follows it. The strings lie after the code.
    """
    places = layout(program)
    words: list[int] = []
    lines: list[int] = []
    for item in program.code:
        if isinstance(item, i.Op):
            words.append(i.MNEMONICS.index(item.mnemonic))
        words += map(places.word, i.operands(item))
        lines += [line_of(item) or 0] * i.size(item)
    words += places.strings
    lines += [0] * len(places.strings)
    return i.Image(tuple(words), tuple(lines), program.gives_status)
