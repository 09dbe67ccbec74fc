"""Traces of SF4. A trace follows jumps and calls, and exits where a conditional jump is taken.

Unaligned accesses and calls of the library are left to the plain machine.
"""

from stagewise.languages.operators import quotient, remainder
from stagewise.languages.targets.memory import DEEPEST
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.interpreter import Machine
from stagewise.vm.expressions import Value, binary, constant, word
from stagewise.vm.tracing import Tracer, Uncommon


class SF4Tracer(Tracer):
    LONGEST = 80

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.names.update(r=machine.registers, compared=machine.compared, counts=machine.counts)
        self.names.update(memory=machine.memory, longs=machine.memory.cast("i"))
        self.names.update(quotient=quotient, remainder=remainder)
        self.code, self.size = machine.code, len(machine.memory)
        self.sp = self.depth = self.accesses = self.calls = 0  # all since the start of the trace
        self.reach = [0]  # the offsets from the first sp that are read or written

    def entry(self, refuse: str) -> list[str]:
        fits = f"{-min(self.reach)} <= sp <= {self.size - 4 - max(self.reach)}"
        guard = f"sp & 3 or not {fits} or machine.depth > {DEEPEST - self.calls}"
        return ["sp = machine.sp", f"if {guard}: {refuse}", "top = sp >> 2"]

    def updates(self) -> list[str]:
        by = {"machine.sp": self.sp, "machine.depth": self.depth, "counts['memory']": self.accesses}
        return [f"{place} += {change:d}" for place, change in by.items() if change]

    def translate(self) -> str | None:
        if not 0 <= self.pc < len(self.code):
            raise Uncommon
        instruction = self.code[self.pc]
        self.pc += 1
        emit, op = self.body.append, instruction.op
        match op, instruction.size, instruction.operands:
            case "copy", "l", [source, destination]:
                value = self.operand(source, "a")
                emit(f"{self.operand(destination, 'b').text} = {value.text}")
            case "copy", "b", [source, destination]:
                value = self.operand(source, "a", width=1)
                emit(f"{self.operand(destination, 'b', width=1).text} = {value.text} & 255")
            case "push", "l", [source]:
                self.push(self.operand(source, "a"))
            case "pop", "l", [destination]:
                emit(f"{self.operand(destination, 'b').text} = {self.pop().text}")
            case "discard", "l", [i.Immediate(int(count))]:
                self.sp += 4 * count
            case _, "l", [source, destination]:
                b, a = self.operand(source, "a"), self.operand(destination, "b")
                self.compute(op, a, b, destination)
            case "call", _, [i.Direct(int(address))]:
                self.push(constant(self.pc))
                self.pc, self.depth, self.calls = address, self.depth + 1, self.calls + 1
            case "return", _, [i.Immediate(int(count))]:
                address_text = self.pop().text
                self.sp, self.depth = self.sp + 4 * count, self.depth - 1
                return address_text
            case "jump", _, [i.Register(number)]:
                self.jumps += 1
                return f"r[{number:d}]"
            case "jump", _, [i.Direct(int(address))]:
                self.pc, self.jumps = address, self.jumps + 1
            case _, "", [i.Direct(int(address))]:
                self.jumps += 1
                emit(f"if {_condition(op)}: {self.leave(address)}")
            case _:
                raise Uncommon
        return None

    def compute(self, op: i.Op, a: Value, b: Value, destination: i.Operand) -> None:
        emit = self.body.append
        if op == "comp":
            emit(f"compared[0] = {a.text}; compared[1] = {b.text}")
        elif op == "mul" and isinstance(destination, i.Register):
            product = binary("*", a, b)
            low = word(product._replace(text="product")).text
            emit(f"product = {product.text}; {a.text} = {low}")
            emit(f"r[{destination.number + 1:d}] = product >> 32")
        else:
            if op in ("div", "mod") and b.low <= 0 <= b.high:
                self.require(f"{b.text} != 0")
            self.accesses += not isinstance(destination, i.Register)  # it is written too
            emit(f"{a.text} = {word(binary(i.ARITHMETIC[op], a, b)).text}")

    def operand(self, operand: i.Operand, local: str, width: int = 4) -> Value:
        """A Python expression that reads or assigns the operand. `local` may hold its address."""
        cell = "longs[{} >> 2]" if width == 4 else "memory[{}]"
        match operand:
            case i.Immediate(int(value)):
                return constant(value)
            case i.Register(number):
                return Value(f"r[{number:d}]")
            case i.Stacked(offset) if width == 4 and offset % 4 == 0:
                return self.stacked(offset)
            case i.Popped() if width == 4:
                return self.pop()
            case i.Direct(int(address)) if 0 <= address < self.size and address % width == 0:
                self.accesses += 1
                return Value(cell.format(address))
            case i.Indirect(register, int(offset)):
                self.body.append(f"{local} = r[{register:d}] + {offset:d}")
                self.require(f"0 <= {local} < {self.size} and not {local} & {width - 1}")
                self.accesses += 1
                return Value(cell.format(local))
        raise Uncommon

    def stacked(self, offset: int) -> Value:
        self.reach.append(self.sp + offset)
        self.accesses += 1
        return Value(f"longs[top + {self.sp + offset >> 2:d}]".replace(" + 0]", "]"))

    def push(self, value: Value) -> None:
        self.sp -= 4
        self.body.append(f"{self.stacked(0).text} = {value.text}")

    def pop(self) -> Value:
        self.sp += 4
        return self.stacked(-4)


def _condition(jump: i.Op) -> str:
    if jump == "jhi":
        return "compared[0] & 0xFFFFFFFF > compared[1] & 0xFFFFFFFF"
    return f"compared[0] {i.CONDITIONS[jump]} compared[1]"
