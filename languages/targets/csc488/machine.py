"""The definition of the CSC488 machine: one `match` arm for each instruction."""

import sys
from collections.abc import Sequence

from stagewise import Meter
from stagewise.languages.console import END, Console
from stagewise.languages.operators import quotient
from stagewise.languages.outcome import ADDRESS, DIVISION, OVERFLOW, TOO_DEEP, Trapped
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.memory import require

_CAUSES = {address: cause for cause, address in i.FORCED.items()}


def fit(n: int) -> int:
    require(-i.LARGEST <= n <= i.LARGEST, OVERFLOW)
    return n


class Machine:
    def __init__(self, image: i.Image, console: Console, meter: Meter) -> None:
        self.console, self.meter = console, meter
        self.counts = meter.counts = {"instructions": 0, "jumps": 0}
        self.memory = [*image.words, *[i.UNDEFINED] * (i.MEMORY - len(image.words))]
        self.display = [i.UNSET] * i.LEVELS
        self.pc = 0
        self.msp = self.base = len(image.words)
        self.allowed: int | None = None  # the instructions that `ILIMIT` has left
        self.tracing = self.halted = False
        self.lines, self.gives_status = image.lines, image.gives_status
        self.line = 0  # the latest source line seen, since a support routine has no lines

    def step(self) -> None:
        """Run one instruction."""
        self.meter.spend()
        self.counts["instructions"] += 1
        if 0 <= self.pc < self.base:
            self.line = self.lines[self.pc] or self.line
        try:
            require(self.msp >= self.base, "stack underflow")
            require(self.msp < i.STACK_LIMIT, TOO_DEEP)
            if self.allowed is not None:
                require(self.allowed > 0, "instruction limit reached")
                self.allowed -= 1
            self.advance()
        except Trapped as trapped:
            raise Trapped(trapped.kind, self.line) from None

    def advance(self) -> None:
        address, number = self.pc, self.fetch()
        require(0 <= number < len(i.MNEMONICS), "unknown instruction")
        mnemonic = i.MNEMONICS[number]
        operands = [self.fetch() for _ in range(i.OPERANDS[mnemonic])]
        if self.tracing:
            print(f"{address:5} {mnemonic}", *operands, f"# msp = {self.msp}", file=sys.stderr)
        self.execute(mnemonic, operands)

    def execute(self, mnemonic: i.Mnemonic, operands: Sequence[int] = ()) -> None:
        push, pop = self.push, self.pop
        match mnemonic:
            case "HALT":
                self.halted = True
            case "ADDR":
                push(fit(self.display[self.level(operands[0])] + operands[1]))
            case "LOAD":
                address = pop()
                require(0 <= address < i.MEMORY, _CAUSES.get(address, ADDRESS))
                require(self.memory[address] != i.UNDEFINED, "undefined value")
                push(self.memory[address])
            case "STORE":
                value, address = pop(), pop()
                require(self.base - 1 <= address < i.MEMORY and address >= 0, ADDRESS)
                self.memory[address] = value
            case "PUSH":
                push(operands[0])
            case "PUSHMT":
                push(self.msp)
            case "SETD":
                level, value = self.level(operands[0]), pop()
                is_record = self.base <= value <= i.STACK_LIMIT
                require(is_record or value == i.UNSET, "display entry outside the stack")
                self.display[level] = value
            case "POP":
                pop()
            case "POPN":
                count = self.count()
                self.msp -= count
            case "DUP":
                self.repeat(pop(), 2)
            case "DUPN":
                count = self.count()
                self.repeat(pop(), count)
            case "BR":
                self.jump(pop())
            case "BF":
                address = pop()
                self.jump(self.pc if pop() else address)
            case "NEG":
                push(fit(-pop()))
            case "ADD":
                push(fit(pop() + pop()))
            case "SUB":
                push(fit(-pop() + pop()))
            case "MUL":
                push(fit(pop() * pop()))
            case "DIV":
                y, x = pop(), pop()
                require(y != 0, DIVISION)
                push(fit(quotient(x, y)))
            case "EQ":
                push(int(pop() == pop()))
            case "LT":
                push(int(pop() > pop()))
            case "OR":
                y, x = pop(), pop()
                require(x in (0, 1) and y in (0, 1), "operand is not a boolean")
                push(x | y)
            case "SWAP":
                y, x = pop(), pop()
                push(y)
                push(x)
            case "READC":
                byte = self.console.read_byte()
                require(byte != END, "end of input")
                push(byte & i.LAST_CHARACTER)
            case "PRINTC":
                self.console.write(bytes([pop() & i.LAST_CHARACTER]))
            case "READI":
                push(self.console.read_number(fit=fit))
            case "PRINTI":
                self.console.write(b"%d" % pop())
            case "TRON" | "TROFF":
                self.tracing = mnemonic == "TRON"
            case "ILIMIT":
                self.allowed = operands[0] if operands[0] > 0 else None

    def status(self) -> int:
        """The exit code, once halted."""
        return self.memory[self.msp - 1] if self.gives_status and self.msp > self.base else 0

    def fetch(self) -> int:
        require(0 <= self.pc < i.MEMORY, "pc outside memory")
        self.pc += 1
        return self.memory[self.pc - 1]

    def jump(self, address: int) -> None:
        self.counts["jumps"] += 1
        self.pc = address

    def push(self, value: int) -> None:
        require(self.msp >= self.base - 1, "stack underflow")
        self.memory[self.msp] = value
        self.msp += 1

    def repeat(self, value: int, count: int) -> None:
        require(self.msp >= self.base - 1, "stack underflow")
        require(self.msp + count <= i.MEMORY, TOO_DEEP)
        self.memory[self.msp : self.msp + count] = [value] * count
        self.msp += count

    def pop(self) -> int:
        require(self.msp > 0, "stack underflow")
        self.msp -= 1
        return self.memory[self.msp]

    def count(self) -> int:
        count = self.pop()
        require(count >= 0, "negative count")
        return count

    def level(self, level: int) -> int:
        require(0 <= level < i.LEVELS, "no such level")
        return level
