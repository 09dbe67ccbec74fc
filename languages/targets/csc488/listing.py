"""Assembly as text. `reader.py` takes it back."""

from collections.abc import Iterator

from stagewise.languages.outcome import line_of
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.quoting import quote

VERSION = 1


def listing(program: i.Assembly) -> str:
    return "".join([f"{line}\n" for line in _lines(program)])


def _lines(program: i.Assembly) -> Iterator[str]:
    yield f".version {VERSION}"
    yield f".stack {program.stack}"
    if program.gives_status:
        yield ".status"
    shown = None
    for item in program.code:
        if isinstance(item, i.Label):
            yield f"{item.name}:"
            continue
        if (line := line_of(item) or 0) != shown:
            shown = line
            yield f"  .line {shown}"
        yield f"        {_spell(item)}"


def _spell(item: i.Item) -> str:
    operands = [quote(each) if isinstance(each, bytes) else str(each) for each in i.operands(item)]
    if isinstance(item, i.Fault):
        operands = [quote(item.cause.encode())]
    if isinstance(item, i.Macro):
        return " ".join([i.MACROS[type(item)].spelling, *operands])
    return " ".join([item.mnemonic if isinstance(item, i.Op) else ".word", *operands])
