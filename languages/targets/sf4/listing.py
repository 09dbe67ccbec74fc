"""Assembly as text. `reader.py` takes it back."""

import re
from collections.abc import Iterator

from stagewise.languages.outcome import line_of
from stagewise.languages.targets.quoting import quote, spell_name
from stagewise.languages.targets.sf4 import instructions as i

VERSION = 1
REGISTER = r"r[0-9]+|sp"


def listing(program: i.Assembly) -> str:
    return "".join([f"{line}\n" for line in _lines(program)])


def _lines(program: i.Assembly) -> Iterator[str]:
    yield f"version {VERSION}"
    shown = None
    for item in (*program.data, *program.code):
        if isinstance(item, i.Label):
            yield f"{_number(item.name)}:"
            continue
        line = line_of(item) or 0
        if isinstance(item, i.Instruction) and line != shown:
            yield f"  line {line}"
            shown = line
        yield f"        {spell(item)}"


def spell(item: i.Instruction | i.Datum) -> str:
    match item:
        case i.Instruction(op, size, operands):
            return f"{op}{size} {','.join(map(_operand, operands))}".rstrip()
        case i.Longs(values):
            return f"long {','.join(map(_number, values))}"
        case i.Bytes(values):
            return f"byte {quote(values)}"
        case i.Space(count):
            return f"space {count}"
    raise TypeError(f"{type(item).__name__} has no spelling")


def _operand(operand: i.Operand) -> str:
    match operand:
        case i.Immediate(value):
            return f"%{_number(value)}"
        case i.Register(number):
            return f"r{number}"
        case i.Direct(address):
            return _number(address)
        case i.Indirect(register, offset):
            return f"(r{register}){'' if offset == 0 else _number(offset)}"
        case i.Stacked(offset):
            return f"(sp){offset or ''}"
    return "(sp)+"


def _number(number: i.Number) -> str:
    if isinstance(number, int):
        return str(number)
    return f'"{number}"' if re.fullmatch(REGISTER, number) else spell_name(number)
