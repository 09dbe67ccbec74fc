"""The interpreter of the instruction stages. It needs no engine, and calls no pass."""

import struct
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, NoReturn

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.interpreter.control import BATCH, DEEPEST
from stagewise.languages.operators import BINARY, wrap
from stagewise.languages.outcome import ADDRESS, DIVISION, TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.memory import zeros
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.validation import function_types
from stagewise.languages.targets.wasm.wasi import PAGE, START, TRAPS, Exit, Host
from stagewise.languages.typed.operations import OPERATIONS
from stagewise.languages.typed.services import Heap, services

_UNSIGNED = 0xFFFFFFFF
_SPARE_CALLS = 16  # for the runtime's own routines

_ARITHMETIC: Mapping[str, Callable[[int, int], int]] = {
    **{name: BINARY[op] for op, name in w.OPERATORS.items()},
    "i32.div_u": lambda a, b: wrap((a & _UNSIGNED) // (b & _UNSIGNED)),
    "i32.rem_u": lambda a, b: wrap((a & _UNSIGNED) % (b & _UNSIGNED)),
    "i32.lt_u": lambda a, b: int(a & _UNSIGNED < b & _UNSIGNED),
    "i32.gt_u": lambda a, b: int(a & _UNSIGNED > b & _UNSIGNED),
    **{op: each.apply for op, each in OPERATIONS.items() if len(each.signature.params) == 2},
}
_CELLS = {"i32": "<i", "i64": "<q", "f64": "<d"}
_MOST_PAGES = 1 << 15


class _Step(NamedTuple):
    op: str
    operand: Any = None
    line: int | None = None


class _Routine(NamedTuple):
    function: w.Function
    steps: list[_Step]
    labels: dict[object, int]


def _flatten(code: w.Code, routine: _Routine, blocks: dict[str, object]) -> None:
    """Turn nested blocks into one list of steps, with a position for each label.

    Two blocks may have the same name, so each gets a label of its own: `blocks` has that of the
    innermost open block of each name. A branch need not unwind the stack, since our code leaves
    no value on it across one.
    """
    _, steps, labels = routine
    for instruction in code:
        match instruction:
            case w.Block(op, name, body):
                start, hidden = len(steps), blocks.get(name)
                blocks[name] = label = object()
                _flatten(body, routine, blocks)
                blocks[name], labels[label] = hidden, start if op == "loop" else len(steps)
            case w.If(then, orelse):
                otherwise, end = object(), object()
                steps.append(_Step("br_unless", otherwise))
                _flatten(then, routine, blocks)
                steps += [_Step("br", end)] if orelse else []
                labels[otherwise] = len(steps)
                _flatten(orelse, routine, blocks)
                labels[end] = len(steps)
            case w.Const() | w.Long() | w.Double():
                steps.append(_Step("const", instruction.value))
            case w.Call(name):
                steps.append(_Step("call", name, line_of(instruction)))
            case w.BrTable(cases, default):
                steps.append(_Step("br_table", [blocks[name] for name in (*cases, default)]))
            case w.Local(op, x) | w.Access(op, x):
                steps.append(_Step(op, x))
            case w.Global(op, name):
                steps.append(_Step(op, name))
            case w.Br(op, name):
                steps.append(_Step(op, blocks[name]))
            case w.Op(op):
                steps.append(_Step(op))


class _Machine:
    def __init__(self, module: w.Module, console: Console, meter: Meter) -> None:
        self.meter, self.steps = meter, 0
        self.pages, self.heap = module.pages, Heap(module.pages * PAGE)
        grows = any(each.name == "rt:allocate" for each in module.walk(w.Call))
        self.memory = zeros(max(module.pages, _MOST_PAGES * grows) * PAGE)
        for segment in module.segments:
            self.memory[segment.address : segment.address + len(segment.data)] = segment.data
        self.globals = {each.name: each.initial for each in module.globals}
        self.types = function_types(module)
        self.routines = {each.name: _Routine(each, [], {}) for each in module.functions}
        for routine in self.routines.values():
            _flatten((*routine.function.body, w.Op("return")), routine, {})
        self.host = Host(console, self.memory)
        imported = {each.name: getattr(self.host, each.field) for each in module.imports}
        typed = {f"rt:{name}": each for name, each in services(console, self.heap).items()}
        self.outside = _services(console, self.memory) | typed | imported

    def call(self, name: str, stack: list[int], depth: int) -> None:
        """Take the arguments from the caller's stack, and leave the results there."""
        params, results = map(len, self.types[name])
        if routine := self.routines.get(name):
            slots = _take(stack, params) + [0] * routine.function.locals
            stack += _take(self.run(routine, slots, depth), results)
        elif (result := self.outside[name](*_take(stack, params))) is not None:
            stack.append(result)

    def run(self, routine: _Routine, slots: list[int], depth: int) -> list[int]:
        _, steps, labels = routine
        stack: list[int] = []
        counter = 0
        while True:
            op, operand, line = steps[counter]
            counter += 1
            self.steps += 1
            if self.steps == BATCH:
                self.settle()
            match op:
                case "local.get":
                    stack.append(slots[operand])
                case "const":
                    stack.append(operand)
                case _ if op in _ARITHMETIC:
                    right = stack.pop()
                    stack[-1] = _ARITHMETIC[op](stack[-1], right)
                case "local.set":
                    slots[operand] = stack.pop()
                case "local.tee":
                    slots[operand] = stack[-1]
                case "br_if":
                    counter = labels[operand] if stack.pop() else counter
                case "br_unless":
                    counter = counter if stack.pop() else labels[operand]
                case "br":
                    counter = labels[operand]
                case "br_table":
                    counter = labels[operand[min(stack.pop() & _UNSIGNED, len(operand) - 1)]]
                case "i32.eqz":
                    stack[-1] = int(stack[-1] == 0)
                case "global.get":
                    stack.append(self.globals[operand])
                case "global.set":
                    self.globals[operand] = stack.pop()
                case "drop":
                    stack.pop()
                case "call":
                    if depth > DEEPEST + _SPARE_CALLS:
                        raise Trapped(TOO_DEEP, line)
                    self.call(operand, stack, depth + 1)
                case "return":
                    return stack
                case "unreachable":
                    raise Trapped("unreachable")
                case _ if op in OPERATIONS:
                    stack[-1] = OPERATIONS[op].apply(stack[-1])
                case _:
                    self.access(op, operand, stack)

    def access(self, op: str, offset: int, stack: list[int]) -> None:
        match op:
            case "i32.load" | "i64.load" | "f64.load":
                stack += struct.unpack(_CELLS[op[:3]], self.cell(op, stack.pop(), offset))
            case "i32.load8_u":
                stack += self.bytes_at(stack.pop(), offset, 1)
            case "i32.store" | "i64.store" | "f64.store":
                address, value = _take(stack, 2)
                self.cell(op, address, offset)[:] = struct.pack(_CELLS[op[:3]], value)
            case "i32.store8":
                address, value = _take(stack, 2)
                self.bytes_at(address, offset, 1)[0] = value & 255
            case "memory.fill":
                address, value, size = _take(stack, 3)
                self.bytes_at(address, 0, size)[:] = bytes([value & 255]) * size
            case "memory.size":
                stack.append(self.pages)
            case "memory.grow":
                fits = 0 <= (more := stack.pop()) <= len(self.memory) // PAGE - self.pages
                stack.append(self.pages if fits else -1)
                self.pages += more * fits

    def cell(self, op: str, address: int, offset: int) -> memoryview:
        return self.bytes_at(address, offset, int(op[1:3]) // 8)

    def bytes_at(self, address: int, offset: int, size: int) -> memoryview:
        start = (address & _UNSIGNED) + offset
        if start + size > max(self.pages * PAGE, self.heap.end):
            raise Trapped(ADDRESS)
        return self.memory[start : start + size]

    def settle(self) -> None:
        steps, self.steps = self.steps, 0
        self.meter.counts["instructions"] = self.meter.counts.get("instructions", 0) + steps
        self.meter.spend(steps)


def _take(stack: list[int], count: int) -> list[int]:
    start = len(stack) - count
    taken, stack[start:] = stack[start:], []
    return taken


def _services(console: Console, memory: memoryview) -> dict[str, Callable[..., Any]]:
    """What the runtime's routines mean, for a module that is not linked yet."""

    def leave(code: int) -> NoReturn:
        raise Exit(code)

    def trap(kind: int, line: int) -> NoReturn:
        raise Trapped(TRAPS[kind], line)

    return {
        "rt:exit": leave,
        "rt:trap": trap,
        "rt:read_byte": console.read_byte,
        "rt:read_number": console.read_number,
        "rt:print_byte": lambda byte: console.write(bytes([byte & 255])),
        "rt:print_number": lambda number: console.write(b"%d" % number),
        "rt:print_memory": lambda at, size: console.write(bytes(memory[at : at + size])),
    }


@runner
def interpret(module: w.Module, console: Console, meter: Meter) -> int:
    """Run a module. A step is an instruction."""
    machine = _Machine(module, console, meter)
    try:
        machine.call(next(each.name for each in module.functions if each.export == START), [], 0)
    except Exit as done:
        return done.code
    except ZeroDivisionError:
        raise Trapped(DIVISION) from None
    finally:
        machine.host.drain()
        machine.settle()
    return 0
