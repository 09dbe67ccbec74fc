"""The definition of the stack machine: one `match` arm for each instruction."""

from collections.abc import Callable
from dataclasses import dataclass, field

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.operators import BINARY, MEANINGS, UNARY
from stagewise.languages.outcome import ADDRESS, DIVISION, SUBSCRIPT, TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.memory import WORD, clear, require
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.storage import ROOM, allocate, frame_size


@dataclass
class Frame:
    """One call."""

    routine: i.Routine
    slots: list[int]
    room: int  # what is left for the calls that this one makes
    stack: list[int] = field(default_factory=list)
    address: int = 0


class Machine:
    def __init__(self, program: i.StackProgram, console: Console) -> None:
        self.console = console
        self.routines = {each.name: each for each in program.routines}
        self.labels = {each.name: i.labels(each) for each in program.routines}
        self.sizes = {each.name: frame_size(each, i.heights(each)) for each in program.routines}
        self.globals = dict.fromkeys(program.scalars, 0)
        self.arrays = allocate(program.arrays)
        self.frames: list[Frame] = []
        self.result = 0
        self.enter(program.routines[-1].name, [], ROOM)

    def run(self, meter: Meter, watch: Callable[[Frame], None] | None = None) -> int:
        """`watch` sees the running call before each instruction."""
        counts = meter.counts = {"instructions": 0, "jumps": 0}
        while self.frames:
            frame = self.frames[-1]
            instruction = frame.routine.code[frame.address]
            if type(instruction) is not i.Label:
                meter.spend()
                counts["instructions"] += 1
                counts["jumps"] += type(instruction) in i.JUMPS
                if watch:
                    watch(frame)
            frame.address += 1
            try:
                self.execute(instruction, frame)
            except Trapped as trapped:
                raise Trapped(trapped.kind, line_of(instruction)) from None
        return self.result

    def execute(self, instruction: i.Instruction, frame: Frame) -> None:
        push, pop = frame.stack.append, frame.stack.pop
        match instruction:
            case i.Push(value):
                push(value)
            case i.Load(slot):
                push(frame.slots[slot])
            case i.Store(slot):
                frame.slots[slot] = pop()
            case i.Binary(op):
                right, left = pop(), pop()
                require(right != 0 or not MEANINGS[op].traps, DIVISION)
                push(BINARY[op](left, right))
            case i.Unary(op):
                push(UNARY[op](pop()))
            case i.Not():
                push(0 if pop() else 1)
            case i.Check(low, high, trap):
                require(low <= frame.stack[-1] <= high, trap)
            case i.Drop():
                pop()

            case i.Label():
                pass
            case i.Jump(target):
                self.go(target, frame)
            case i.JumpIf(op, target):
                right, left = pop(), pop()
                if BINARY[op](left, right):
                    self.go(target, frame)
            case i.JumpTable(cases, default):
                self.go(dict(cases).get(pop(), default), frame)

            case i.LoadGlobal(name):
                push(self.globals[name])
            case i.StoreGlobal(name):
                self.globals[name] = pop()
            case i.LoadElement(array):
                push(self.cells(array, pop(), 1, SUBSCRIPT)[0])
            case i.StoreElement(array):
                value, cell = pop(), self.cells(array, pop(), 1, SUBSCRIPT)
                cell[0] = value & 255 if cell.itemsize == 1 else value
            case i.LoadWord(array):
                push(WORD.unpack(self.cells(array, pop(), WORD.size, ADDRESS))[0])
            case i.StoreWord(array):
                value = pop()
                self.cells(array, pop(), WORD.size, ADDRESS)[:] = WORD.pack(value)
            case i.Clear(array, count):
                clear(self.cells(array, pop(), count, SUBSCRIPT))

            case i.Call(routine, arguments):
                require(frame.room >= 0, TOO_DEEP)
                self.enter(routine, [pop() for _ in range(arguments)][::-1], frame.room)
            case i.TailCall(routine):
                self.frames.pop()
                self.enter(routine, frame.stack, self.frames[-1].room if self.frames else ROOM)
            case i.Return():
                self.frames.pop()
                self.result = pop()
                if self.frames:
                    self.frames[-1].stack.append(self.result)
            case i.Trap(kind):
                raise Trapped(kind)

            case i.ReadNumber():
                push(self.console.read_number())
            case i.ReadByte():
                push(self.console.read_byte())
            case i.PrintNumber():
                self.console.write(b"%d" % pop())
            case i.PrintByte():
                self.console.write(bytes([pop() & 255]))
            case i.PrintText(text):
                self.console.write(text)

    def go(self, target: i.Target, frame: Frame) -> None:
        labels = self.labels[frame.routine.name]
        frame.address = target if isinstance(target, int) else labels[target]

    def enter(self, name: str, arguments: list[int], room: int) -> None:
        routine = self.routines[name]
        slots = arguments + [0] * (routine.slots - routine.parameters)
        self.frames.append(Frame(routine, slots, room - self.sizes[name]))

    def cells(self, array: str, start: int, count: int, trap: str) -> memoryview:
        require(0 <= start <= len(self.arrays[array]) - count, trap)
        return self.arrays[array][start : start + count]


@runner
def interpret(program: i.StackProgram, console: Console, meter: Meter) -> int:
    """Run stack code. A step is an instruction."""
    return Machine(program, console).run(meter)
