"""The `.swb` file. `docs/targets/vm.md` lays it out."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any, TypeVar

from stagewise import SchemaError, Span
from stagewise.languages.outcome import line_of
from stagewise.languages.targets.envelope import Envelope, damaged
from stagewise.languages.targets.memory import WORD
from stagewise.languages.targets.quoting import name_from_bytes, name_to_bytes
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.verifier import faults

T = TypeVar("T")

ENVELOPE = Envelope("a stagewise bytecode file", b"\0swb", version=1)

# The fields of instructions that are stored as an index into the file's table of names.
_NAMES = frozenset({"name", "array", "routine", "op", "trap", "kind"})
_INSTRUCTIONS: Mapping[int, Any] = {form.opcode: cls for cls, form in i.FORMS.items()}


def save(bytecode: i.Bytecode) -> bytes:
    body, head = _Writer(), _Writer()
    body.program(bytecode.program)
    head.many([name_to_bytes(name) for name in body.names], head.text)
    return ENVELOPE.seal(bytes(head.data + body.data))


def load(data: bytes) -> i.Bytecode:
    """Verified bytecode, or `SourceError`."""
    reader = _Reader(ENVELOPE.open(data))
    try:
        program = reader.program()
    except SchemaError:
        raise damaged("it has an unknown operator or kind of trap") from None
    if reader.position != len(reader.data):
        raise damaged("it goes on after its last routine")
    for fault in faults(program):
        raise damaged(fault.reason)
    return i.Bytecode(program)


class _Writer:
    def __init__(self) -> None:
        self.data = bytearray()
        self.names: dict[str, int] = {}

    def program(self, program: i.StackProgram) -> None:
        self.many(program.scalars, self.name)
        self.many(program.arrays, self.array)
        self.many(program.routines, self.routine)

    def array(self, array: i.Array) -> None:
        self.name(array.name)
        self.pair((array.width, array.cells))

    def routine(self, routine: i.Routine) -> None:
        self.name(routine.name)
        self.pair((routine.parameters, routine.slots))
        runs = groupby([line_of(each) or 0 for each in routine.code])
        self.many([(line, len(list(run))) for line, run in runs], self.pair)
        for instruction in routine.code:
            self.instruction(instruction)

    def instruction(self, instruction: i.Instruction) -> None:
        self.data.append(i.FORMS[type(instruction)].opcode)
        for field in i.fields(type(instruction)):
            self.operand(field, getattr(instruction, field))

    def operand(self, field: str, value: Any) -> None:
        if field in _NAMES:
            self.name(value)
        elif field == "text":
            self.text(value)
        elif field == "cases":
            self.many(value, self.pair)
        else:
            self.number(value)

    def many(self, items: Sequence[T], write: Callable[[T], None]) -> None:
        self.number(len(items))
        for item in items:
            write(item)

    def name(self, name: str) -> None:
        self.number(self.names.setdefault(name, len(self.names)))

    def text(self, text: bytes) -> None:
        self.number(len(text))
        self.data += text

    def pair(self, pair: tuple[int, int]) -> None:
        self.number(pair[0])
        self.number(pair[1])

    def number(self, number: int) -> None:
        self.data += WORD.pack(number)


class _Reader:
    """Reads a file's items. Each takes a byte or more, so a false count cannot fill the memory."""

    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 0
        self.names = [name_from_bytes(name) for name in self.many(self.text)]

    def program(self) -> i.StackProgram:
        return i.StackProgram(self.many(self.name), self.many(self.array), self.many(self.routine))

    def array(self) -> i.Array:
        name, width = self.name(), self.number()
        if width != 1 and width != 4:
            raise damaged(f"an array has cells of {width} bytes")
        return i.Array(name, 1 if width == 1 else 4, self.number())

    def routine(self) -> i.Routine:
        name, (parameters, slots), code = self.name(), self.pair(), []
        for line, count in self.many(self.pair):
            span = Span(line, 1) if line > 0 else None
            code += [self.instruction(span) for _ in range(count)]
        return i.Routine(name, parameters, slots, tuple(code))

    def instruction(self, span: Span | None) -> i.Instruction:
        [opcode] = self.take(1)
        if opcode not in _INSTRUCTIONS:
            raise damaged(f"there is no opcode {opcode}")
        cls = _INSTRUCTIONS[opcode]
        made: i.Instruction = cls(*map(self.operand, i.fields(cls)), span=span)
        return made

    def operand(self, field: str) -> object:
        if field in _NAMES:
            return self.name()
        if field == "text":
            return self.text()
        return self.many(self.pair) if field == "cases" else self.number()

    def many(self, read: Callable[[], T]) -> tuple[T, ...]:
        return tuple([read() for _ in range(self.count())])

    def name(self) -> str:
        index = self.count()
        if index >= len(self.names):
            raise damaged(f"there is no name {index}")
        return self.names[index]

    def text(self) -> bytes:
        return self.take(self.count())

    def pair(self) -> tuple[int, int]:
        return self.number(), self.number()

    def count(self) -> int:
        if (count := self.number()) < 0:
            raise damaged("a count is negative")
        return count

    def number(self) -> int:
        return int.from_bytes(self.take(WORD.size), "little", signed=True)

    def take(self, size: int) -> bytes:
        self.position += size
        if self.position > len(self.data):
            raise damaged("it ends too soon")
        return self.data[self.position - size : self.position]
