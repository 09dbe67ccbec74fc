"""Traces of the CSC488 machine.

Words on the stack wait in Python variables, and reach memory only when the trace ends.
"""

from stagewise.languages.operators import quotient
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.machine import Machine
from stagewise.vm.tracing import Tracer, Uncommon

Value = int | str  # a constant, or a Python variable

_ARITHMETIC = {"ADD": "+", "SUB": "-", "MUL": "*"}
_PUSH, _LOAD = i.MNEMONICS.index("PUSH"), i.MNEMONICS.index("LOAD")


class CSC488Tracer(Tracer):
    """A place on the stack is an offset from `s`, the stack pointer `msp` at the trace's start."""

    LONGEST = 256

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.names.update(m=machine.memory, d=machine.display)
        self.names.update(write=machine.console.write, quotient=quotient)
        self.memory, self.base, self.lines = machine.memory, machine.base, machine.lines
        # The pushed words not yet written to memory, by place. Popped ones stay, since a program
        # can still read them.
        self.waiting: dict[int, Value] = {}
        self.top = self.lowest = self.highest = self.line = 0

    def entry(self, refuse: str) -> list[str]:
        has_room = f"{self.base - self.lowest} <= s < {i.STACK_LIMIT - self.highest}"
        return ["s = machine.msp", f"if not {has_room}: {refuse}"]

    def updates(self) -> list[str]:
        moved = [f"machine.msp = s + {self.top}"] if self.top else []
        return self.stores() + moved + ([f"machine.line = {self.line}"] if self.line else [])

    def fetch(self) -> tuple[i.Mnemonic, list[int]]:
        """Decode the next instruction. The last word of code is writable, so it is never traced."""
        if not (0 <= self.pc < self.base and 0 <= self.memory[self.pc] < len(i.MNEMONICS)):
            raise Uncommon
        address, mnemonic = self.pc, i.MNEMONICS[self.memory[self.pc]]
        self.pc += 1 + i.OPERANDS[mnemonic]
        if self.pc >= self.base:
            raise Uncommon
        self.line = self.lines[address] or self.line
        return mnemonic, self.memory[address + 1 : self.pc]

    def translate(self) -> str | None:
        mnemonic, operands = self.fetch()
        push, pop = self.push, self.pop
        match mnemonic:
            case "PUSH":
                push(operands[0])
            case "ADDR" if 0 <= operands[0] < i.LEVELS:
                address = self.let(f"d[{operands[0]}] + {operands[1]}")
                push(address if 0 <= operands[1] <= i.MEMORY else self.fitting(address))
            case "LOAD":
                source = pop()
                self.require(f"0 <= {source} < {self.settled()}")
                push(value := self.let(f"m[{source}]"))
                self.require(f"{value} != {i.UNDEFINED}")
            case "STORE":
                stored, target = pop(), pop()
                self.require(f"{self.base} <= {target} < {self.settled()}")
                self.body.append(f"m[{target}] = {stored}")
            case "PUSHMT":  # the program may use this address to read the stack in memory
                self.settle()
                push(self.let(f"s + {self.top}"))
            case "SETD" if 0 <= operands[0] < i.LEVELS:
                entry = pop()
                self.require(f"{self.base} <= {entry} <= {i.STACK_LIMIT} or {entry} == {i.UNSET}")
                self.body.append(f"d[{operands[0]}] = {entry}")
                self.settle()
            case "POP":
                self.move(-1)
            case "POPN" if isinstance(count := pop(), int) and count >= 0:
                self.move(-count)
            case "DUP":
                push(copied := pop())
                push(copied)
            case "DUPN" if isinstance(count := pop(), int) and count >= 0:
                copied = pop()
                self.settle()
                self.body.append(f"m[s + {self.top}:s + {self.top + count}] = [{copied}] * {count}")
                self.move(count)
            case "SWAP":
                y, x = pop(), pop()
                push(y)
                push(x)
            case "BR":
                return self.jump(pop(), 0)
            case "BF":
                return self.jump(pop(), pop())
            case "NEG":
                push(self.fitting(self.let(f"-{pop()}")))
            case "ADD" | "SUB" | "MUL":
                y, x = pop(), pop()
                push(self.fitting(self.let(f"{x} {_ARITHMETIC[mnemonic]} {y}")))
            case "DIV":
                y, x = pop(), pop()
                self.require(f"{y} and {x} != {i.UNDEFINED}")
                push(self.let(f"{x} // {y} if {x} >= 0 < {y} else quotient({x}, {y})"))
            case "EQ" | "LT":
                y, x = pop(), pop()
                push(self.let(f"1 if {x} {'==' if mnemonic == 'EQ' else '<'} {y} else 0"))
            case "OR":
                push(either := self.let(f"{pop()} | {pop()}"))
                self.require(f"0 <= {either} <= 1")
            case "PRINTC":
                self.body.append(f"write(b'%c' % ({pop()} & {i.LAST_CHARACTER}))")
            case "PRINTI":
                self.body.append(f"write(b'%d' % {pop()})")
            case _:
                raise Uncommon
        return None

    def jump(self, target: Value, condition: Value) -> str | None:
        """Translate a jump that is taken if `condition` is 0.

        With a constant condition, the trace follows the known path. Otherwise it falls through,
        unless the code there only forces a fault, and the other path leaves the trace.
        """
        self.jumps += 1
        if isinstance(target, str):
            return f"{self.pc} if {condition} else {target}" if condition else target
        if isinstance(condition, int):
            self.pc = self.pc if condition else target
        elif self.forces_fault():
            self.body.append(f"if {condition}: {self.leave(self.pc)}")
            self.pc = target
        else:
            self.body.append(f"if not {condition}: {self.leave(target)}")
        return None

    def forces_fault(self) -> bool:
        """Whether the next instructions load from a negative address, in order to trap."""
        first, address, second = self.memory[self.pc : self.pc + 3]
        return first == _PUSH and address < 0 and second == _LOAD

    def push(self, value: Value) -> None:
        self.waiting[self.top] = value
        self.move(1)

    def pop(self) -> Value:
        self.move(-1)
        waiting = self.waiting.get(self.top)
        return self.let(f"m[s + {self.top}]") if waiting is None else waiting

    def move(self, words: int) -> None:
        self.top += words
        self.lowest, self.highest = min(self.lowest, self.top), max(self.highest, self.top)

    def let(self, expression: str) -> str:
        name = f"v{len(self.body)}"
        self.body.append(f"{name} = {expression}")
        return name

    def fitting(self, value: str) -> str:
        self.require(f"{-i.LARGEST} <= {value} <= {i.LARGEST}")
        return value

    def settled(self) -> str:
        """The address below which memory is up to date."""
        return f"s + {min(self.waiting)}" if self.waiting else str(i.MEMORY)

    def stores(self) -> list[str]:
        return [f"m[s + {place}] = {value}" for place, value in self.waiting.items()]

    def settle(self) -> None:
        self.body += self.stores()
        self.waiting = {}
