"""Runs the instructions of any stage of this back end, with no JVM. Routines are built in."""

import struct
from array import array
from collections.abc import Callable
from typing import Any

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.interpreter.control import BATCH, DEEPEST
from stagewise.languages.operators import BINARY, wrap
from stagewise.languages.outcome import DIVISION, SUBSCRIPT, TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm import opcodes, routines
from stagewise.languages.targets.jvm.lines import trap_line

# An instruction made ready to run: what to do, with two operands, and the instruction itself.
Step = tuple[str, Any, Any, j.Instruction]

_OPERATORS = {opcodes.ARITHMETIC[op]: f for op, f in BINARY.items() if op in opcodes.ARITHMETIC}
_TESTS = {opcodes.CONDITIONS[op]: f for op, f in BINARY.items() if op in opcodes.CONDITIONS}


class _Exit(Exception):
    """Carries the exit code."""


@runner
def interpret(program: j.Class, console: Console, meter: Meter) -> int:
    """Run a class. A step is an instruction."""
    machine = _Machine(program, console, meter)
    try:
        for name, descriptor, _ in (routines.INITIALISER, routines.MAIN):
            if (name, descriptor) in machine.methods:
                machine.call((name, descriptor), [], 0)
    except _Exit as end:
        return int(end.args[0])
    finally:
        meter.counts.update(instructions=machine.instructions, jumps=machine.jumps)
        meter.used += machine.instructions - machine.paid
    return 0


class _Machine:
    def __init__(self, program: j.Class, console: Console, meter: Meter) -> None:
        self.methods = {(each.name, each.descriptor): each for each in program.methods}
        self.loaded: dict[tuple[str, str], tuple[list[Step], int]] = {}
        self.fields: dict[str, Any] = {}
        self.built_in = _built_in(console)
        self.meter = meter
        self.instructions = self.jumps = self.paid = self.due = 0

    def call(self, signature: tuple[str, str], arguments: list[Any], depth: int) -> Any:
        if signature not in self.loaded:
            self.loaded[signature] = self.load(self.methods[signature])
        steps, size = self.loaded[signature]
        local, fields = arguments + [0] * (size - len(arguments)), self.fields
        stack: list[Any] = []
        push, pop, position = stack.append, stack.pop, 0
        try:
            while True:
                action, a, b, instruction = steps[position]
                position += 1
                self.instructions += 1
                if self.instructions > self.due:
                    self.pay()
                if action == "load":
                    push(local[a])
                elif action == "push":
                    push(a)
                elif action == "store":
                    local[a] = pop()
                elif action == "operate":
                    right = pop()
                    stack[-1] = a(stack[-1], right)
                elif action == "getstatic":
                    push(fields.get(a, 0))
                elif action == "if_icmp" or action == "if":
                    self.jumps += 1
                    right = pop() if action == "if_icmp" else 0
                    position = b if a(pop(), right) else position
                elif action == "goto" or action == "switch":
                    self.jumps += 1
                    position = a.get(pop(), b) if action == "switch" else b
                elif action == "putstatic":
                    fields[a] = pop()
                elif action == "iinc":
                    local[a] = wrap(local[a] + b)
                elif action == "apply" or action == "invoke":
                    operands, stack[len(stack) - b :] = stack[len(stack) - b :], []
                    if depth > 2 * DEEPEST:  # a split method takes two frames
                        raise Trapped(TOO_DEEP)
                    result = (
                        a(*operands) if action == "apply" else self.call(a, operands, depth + 1)
                    )
                    if result is not None:
                        push(result)
                elif action == "return" or action == "ireturn":
                    return pop() if action == "ireturn" else None
                elif action == "dup":
                    push(stack[-1])
                elif action == "swap":
                    stack[-2:] = stack[-1], stack[-2]
                elif action == "athrow":
                    raise pop()
                else:
                    raise ValueError(f"only a JVM can run {instruction!r}")
        except ZeroDivisionError:
            raise Trapped(DIVISION, trap_line(instruction)) from None
        except Trapped as trap:
            line = trap.line or line_of(instruction)
            raise Trapped(trap.kind, line) from None

    def pay(self) -> None:
        owed, self.paid = self.instructions - self.paid, self.instructions
        self.meter.spend(owed)
        left = BATCH if self.meter.steps is None else self.meter.steps - self.meter.used
        self.due = self.paid + min(BATCH, left)

    def load(self, method: j.Method) -> tuple[list[Step], int]:
        code: list[j.Instruction] = []
        positions: dict[j.Destination, int] = {}
        for instruction, address in zip(method.code, opcodes.addresses(method.code), strict=False):
            if type(instruction) is j.Mark:
                positions[instruction.name] = len(code)
            else:
                positions[address] = len(code)
                code.append(instruction)
        return [(*self.decode(each, positions), each) for each in code], opcodes.local_count(method)

    def decode(
        self, instruction: j.Instruction, positions: dict[j.Destination, int]
    ) -> tuple[str, Any, Any]:
        match instruction:
            case j.Push(value) | j.Ldc(value):
                return "push", value, None
            case j.Local(op, index):
                return op[1:], index, None
            case j.Iinc(index, by):
                return "iinc", index, by
            case j.Op(op) if op in _OPERATORS:
                return "operate", _OPERATORS[op], None
            case j.Op(op):
                return ("apply", *_OPERATIONS[op]) if op in _OPERATIONS else (op, None, None)
            case j.NewArray(element):
                return "apply", lambda n: array("i" if element == "int" else "b", [0]) * n, 1
            case j.Jump("goto" | "goto_w", target):
                return "goto", None, positions[target]
            case j.Jump(op, target):
                return op[:-2], _TESTS[op[-2:]], positions[target]
            case j.Select(_, keys, targets, default):
                table = {key: positions[to] for key, to in zip(keys, targets, strict=True)}
                return "switch", table, positions[default]
            case j.Member("invokestatic", name, descriptor, owner):
                routine = self.built_in.get(routines.Routine(name, descriptor, owner))
                action = "apply" if routine else "invoke"
                return action, routine or (name, descriptor), opcodes.arity(descriptor)
            case j.Member(op, name):
                return op, name, None
        return "other", None, None


def _check(value: int, low: int, high: int, kind: str = SUBSCRIPT) -> int:
    if not low <= value <= high:
        raise Trapped(kind)
    return value


def _load(cells: "array[int]", index: int) -> int:
    return cells[_check(index, 0, len(cells) - 1)]


def _store(cells: "array[int]", index: int, value: int) -> None:
    cells[_check(index, 0, len(cells) - 1)] = value


def _fill(cells: "array[int]", start: int, end: int, value: int) -> None:
    _check(end, _check(start, 0, len(cells)), len(cells))
    cells[start:end] = array(cells.typecode, [value]) * (end - start)


def _exit(code: int) -> None:
    raise _Exit(code)


_OPERATIONS: dict[str, tuple[Callable[..., Any], int]] = {
    "ineg": (lambda value: wrap(-value), 1),
    "pop": (lambda value: None, 1),
    "iaload": (_load, 2),
    "baload": (_load, 2),
    "iastore": (_store, 3),
    "bastore": (lambda cells, index, value: _store(cells, index, (value + 128) % 256 - 128), 3),
}


def _built_in(console: Console) -> dict[routines.Routine, Callable[..., Any]]:
    word = struct.Struct("<i")
    return {
        routines.WRITE: lambda number: console.write(b"%d\n" % number),
        routines.PRINT_NUMBER: lambda number: console.write(b"%d" % number),
        routines.PRINT_BYTE: lambda byte: console.write(bytes([byte & 255])),
        routines.PRINT_TEXT: lambda text: console.write(text.encode("latin-1")),
        routines.READ_NUMBER: console.read_number,
        routines.READ_BYTE: console.read_byte,
        routines.LOAD_WORD: lambda cells, at: word.unpack_from(
            cells, _check(at, 0, len(cells) - 4)
        )[0],
        routines.STORE_WORD: lambda cells, at, value: word.pack_into(
            cells, _check(at, 0, len(cells) - 4), value
        ),
        routines.CHECK: _check,
        routines.TRAP: Trapped,
        routines.EXIT: _exit,
        routines.CHECK_INDEX: lambda index, length: _check(index, 0, length - 1),
        routines.FILL_WORDS: _fill,
        routines.FILL_BYTES: _fill,
    }
