"""The definition of SF4: one `match` arm for each instruction, operand and library routine."""

from collections.abc import Iterator

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.operators import BINARY, MEANINGS
from stagewise.languages.outcome import ADDRESS, DIVISION, NO_ARM, TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.memory import DEEPEST, WORD, clear, require, zeros
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.layout import DATA, addresses, data_size, placed

Location = i.Immediate | i.Register | int  # an integer is an address in memory


class Machine:
    def __init__(self, program: i.Assembly, console: Console, meter: Meter) -> None:
        self.console, self.meter = console, meter
        self.counts = meter.counts = {"instructions": 0, "jumps": 0, "memory": 0}
        self.code = [each for each in program.code if isinstance(each, i.Instruction)]
        self.labels = addresses(program)
        self.memory = zeros(DATA + data_size(program))
        # One spare, since `mull` puts the high half of its product in the next register.
        self.registers = [0] * (i.REGISTERS + 1)
        self.compared = [0, 0]  # the destination and the source of the latest `comp`
        self.pc, self.sp, self.depth, self.stopped = 0, DATA, 0, False
        for address, data in self.initial_data(program):
            self.memory[address : address + len(data)] = data

    def initial_data(self, program: i.Assembly) -> Iterator[tuple[int, bytes]]:
        for item, address in placed(program):
            if isinstance(item, i.Longs):
                yield address, b"".join([WORD.pack(self.number(n)) for n in item.values])
            elif isinstance(item, i.Bytes):
                yield address, item.values

    def step(self) -> None:
        require(0 <= self.pc < len(self.code), ADDRESS)
        instruction = self.code[self.pc]
        self.meter.spend()
        self.counts["instructions"] += 1
        self.pc += 1
        try:
            self.execute(instruction.op, i.WIDTHS[instruction.size], instruction.operands)
        except Trapped as trapped:
            raise Trapped(trapped.kind, line_of(instruction)) from None

    def execute(self, op: i.Op, width: int, operands: tuple[i.Operand, ...]) -> None:
        """Operands are located from left to right, and then the instruction acts."""
        match op, [self.locate(operand, width) for operand in operands]:
            case "copy", [source, destination]:
                self.write(destination, width, self.read(source, width))
            case "push", [source]:
                self.push(self.read(source, width), width)
            case "pop", [destination]:
                self.write(destination, width, self.pop(width))
            case "discard", [count]:
                self.sp += width * self.read(count, 4)
            case "comp", [source, destination]:
                b, a = self.read(source, width), self.read(destination, width)
                self.compared[:] = a, b
            case _, [source, destination]:
                b, a = self.read(source, width), self.read(destination, width)
                require(b != 0 or not MEANINGS[i.ARITHMETIC[op]].traps, DIVISION)
                self.write(destination, width, BINARY[i.ARITHMETIC[op]](a, b))
                if op == "mul" and width == 4 and isinstance(destination, i.Register):
                    self.registers[destination.number + 1] = a * b >> 32
            case "call", [i.Immediate(str(routine))]:
                self.library(routine)
            case "call", [target]:
                require(self.depth < DEEPEST, TOO_DEEP)
                self.push(self.pc, 4)
                self.pc, self.depth = self.target(target), self.depth + 1
            case "return", [count]:
                self.pc, self.depth = self.pop(4), self.depth - 1
                self.sp += 4 * self.read(count, 4)
            case "stop", []:
                self.stopped = True
            case _, [target]:
                self.counts["jumps"] += 1
                if self.holds(op):
                    self.pc = self.target(target)

    def holds(self, jump: i.Op) -> bool:
        a, b = self.compared
        if jump == "jhi":
            return a % 2**32 > b % 2**32
        return jump == "jump" or bool(BINARY[i.CONDITIONS[jump]](a, b))

    def library(self, routine: str) -> None:
        """A routine leaves its arguments on the stack, and changes no register but `r0`."""
        match routine:
            case "printnumb":
                self.console.write(b"%d" % self.argument(0))
            case "printchar":
                self.console.write(bytes(self.bytes_at(self.sp, 1)))
            case "printtext":
                self.console.write(bytes(self.bytes_at(self.argument(4), self.argument(0))))
            case "clear":
                clear(self.bytes_at(self.argument(4), self.argument(0)))
            case "readnumb":
                self.registers[0] = self.console.read_number()
            case "readchar":
                self.registers[0] = self.console.read_byte()
            case "blowup":
                raise Trapped(dict(enumerate(i.TRAPS)).get(self.registers[0], NO_ARM))

    def locate(self, operand: i.Operand, width: int) -> Location:
        match operand:
            case i.Register() | i.Immediate():
                return operand
            case i.Stacked(offset):
                return self.sp + offset
            case i.Direct(address):
                return i.Immediate(address) if address in i.LIBRARY else self.number(address)
            case i.Indirect(register, offset):
                return self.registers[register] + self.number(offset)
        self.sp += width
        return self.sp - width

    def target(self, location: Location) -> int:
        return location if isinstance(location, int) else self.read(location, 4)

    def read(self, location: Location, width: int) -> int:
        """A long has a sign, and a byte has none."""
        if isinstance(location, int):
            return int.from_bytes(self.access(location, width), "little", signed=width == 4)
        if isinstance(location, i.Register):
            return _cut(self.registers[location.number], width)
        return _cut(self.number(location.value), width)

    def write(self, location: Location, width: int, value: int) -> None:
        if isinstance(location, i.Register):
            self.registers[location.number] = _cut(value, width)
        elif isinstance(location, int):
            self.access(location, width)[:] = WORD.pack(value)[:width]

    def push(self, value: int, width: int) -> None:
        self.sp -= width
        require(self.sp >= 0, TOO_DEEP)
        self.write(self.sp, width, value)

    def pop(self, width: int) -> int:
        self.sp += width
        return self.read(self.sp - width, width)

    def argument(self, offset: int) -> int:
        return int.from_bytes(self.bytes_at(self.sp + offset, 4), "little", signed=True)

    def access(self, address: int, width: int) -> memoryview:
        self.counts["memory"] += 1
        return self.bytes_at(address, width)

    def bytes_at(self, address: int, count: int) -> memoryview:
        require(0 <= address <= address + count <= len(self.memory), ADDRESS)
        return self.memory[address : address + count]

    def number(self, number: i.Number) -> int:
        return number if isinstance(number, int) else self.labels[number]


def _cut(value: int, width: int) -> int:
    return value & 255 if width == 1 else value


@runner
def interpret(program: i.Assembly, console: Console, meter: Meter) -> int:
    """Run SF4 assembly. A step is an instruction."""
    machine = Machine(program, console, meter)
    while not machine.stopped:
        machine.step()
    return machine.registers[0]
