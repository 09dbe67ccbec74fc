"""Bytecode as text, for people."""

from collections.abc import Iterator

from stagewise.languages.outcome import line_of
from stagewise.languages.targets.quoting import quote, spell_name
from stagewise.languages.targets.vm import instructions as i


def disassemble(bytecode: i.Bytecode) -> str:
    return "".join([f"{line}\n" for line in _lines(bytecode.program)])


def spell(instruction: i.Instruction) -> str:
    match instruction:
        case i.Unary(op) | i.Binary(op):
            operands = [str(op)]
        case i.JumpIf(op, target):
            operands = [op, _operand(target)]
        case i.JumpTable(cases, default):
            operands = [f"{n}:{_operand(to)}" for n, to in cases] + [f"else:{_operand(default)}"]
        case _:
            operands = [
                _operand(getattr(instruction, name)) for name in i.fields(type(instruction))
            ]
    return " ".join([i.FORMS[type(instruction)].mnemonic, *operands])


def _operand(value: int | str | bytes) -> str:
    if isinstance(value, int):
        return str(value)
    return quote(value) if isinstance(value, bytes) else spell_name(value)


def _lines(program: i.StackProgram) -> Iterator[str]:
    for name in program.scalars:
        yield f"global {spell_name(name)}"
    for array in program.arrays:
        cells = "bytes" if array.width == 1 else "words"
        yield f"array {spell_name(array.name)}: {array.cells} {cells}"
    for routine in program.routines:
        name = spell_name(routine.name)
        yield f"routine {name}: parameters {routine.parameters}, slots {routine.slots}"
        shown = None
        for address, instruction in enumerate(routine.code):
            text, line = (
                f"{address:6}  {spell(instruction)}",
                line_of(instruction),
            )
            yield f"{text:40} ; line {line}" if line and line != shown else text
            shown = line
