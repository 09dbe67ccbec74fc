"""A path through the code, as one Python function.

Words on the stack wait in Python variables, and reach memory only when the trace ends. A trace
never faults: it stops short, with memory exact, and leaves that instruction to the plain machine.
"""

from collections.abc import Callable
from typing import Any

from stagewise.languages.operators import quotient
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.machine import Machine

# From `msp` to `pc`, `msp`, the instructions and jumps that ran, the latest line, and whether
# another trace may go on from there.
Trace = Callable[[int], tuple[int, int, int, int, int, bool]]
Value = int | str  # a constant, or a Python variable

LONGEST = 256  # instructions

_ARITHMETIC = {"ADD": "+", "SUB": "-", "MUL": "*"}
_PUSH, _LOAD = i.MNEMONICS.index("PUSH"), i.MNEMONICS.index("LOAD")


def trace_from(machine: Machine) -> Trace:
    """Only numbers from the image get into the text."""
    names: dict[str, Any] = {
        "m": machine.memory,
        "d": machine.display,
        "write": machine.console.write,
        "quotient": quotient,
    }
    exec(_Translation(machine).text(), names)
    trace: Trace = names["trace"]
    return trace


class _Translation:
    """Places on the stack are counted from `s`, which is `msp` at the start."""

    def __init__(self, machine: Machine) -> None:
        self.memory, self.base, self.lines = machine.memory, machine.base, machine.lines
        self.start = self.pc = machine.pc
        self.body: list[str] = []
        self.waiting: dict[int, Value] = {}  # what memory has yet to get, popped words too
        self.top = self.lowest = self.highest = 0
        self.executed = self.jumps = self.line = 0
        self.retreat = ""  # how to stop just before this instruction

    def text(self) -> str:
        seen: set[int] = set()
        while self.pc not in seen and self.executed < LONGEST:
            seen.add(self.pc)
            self.retreat = self.leave(self.pc, going=False)
            if not self.instruction():
                self.body.append(self.retreat)
                break
        else:
            self.body.append(self.leave(self.pc))
        has_room = f"{self.base - self.lowest} <= s < {i.STACK_LIMIT - self.highest}"
        entry = f"if not {has_room}: return {self.start}, s, 0, 0, 0, False"
        return "\n    ".join(["def trace(s):", entry, *self.body])

    def instruction(self) -> bool:
        """False if the trace ends here, as it does at the one word of code that can change."""
        if not (0 <= self.pc < self.base and 0 <= self.memory[self.pc] < len(i.MNEMONICS)):
            return False
        mnemonic = i.MNEMONICS[self.memory[self.pc]]
        following = self.pc + 1 + i.OPERANDS[mnemonic]
        if following >= self.base:
            return False
        operands = self.memory[self.pc + 1 : following]
        self.line = self.lines[self.pc] or self.line
        self.pc, self.executed = following, self.executed + 1
        return self.translate(mnemonic, operands)

    def translate(self, mnemonic: i.Mnemonic, operands: list[int]) -> bool:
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
            case "PUSHMT":  # it is about to address the words on top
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
                return False
        return True

    def jump(self, target: Value, condition: Value) -> bool:
        """The trace goes the way that is certain, or else the way that does not force a fault."""
        self.jumps += 1
        if isinstance(target, str):
            self.retreat = self.leave(
                f"{self.pc} if {condition} else {target}" if condition else target
            )
            return False
        if isinstance(condition, int):
            self.pc = self.pc if condition else target
        elif self.forces_fault():
            self.body.append(f"if {condition}: {self.leave(self.pc)}")
            self.pc = target
        else:
            self.body.append(f"if not {condition}: {self.leave(target)}")
        return True

    def forces_fault(self) -> bool:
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

    def require(self, condition: str) -> None:
        self.body.append(f"if not ({condition}): {self.retreat}")

    def settled(self) -> str:
        """The address below which memory is up to date."""
        return f"s + {min(self.waiting)}" if self.waiting else str(i.MEMORY)

    def stores(self) -> list[str]:
        return [f"m[s + {place}] = {value}" for place, value in self.waiting.items()]

    def settle(self) -> None:
        self.body += self.stores()
        self.waiting = {}

    def leave(self, pc: Value, going: bool = True) -> str:
        counts = f"{self.executed}, {self.jumps}, {self.line}"
        return "; ".join([*self.stores(), f"return {pc}, s + {self.top}, {counts}, {going}"])
