"""The Python statements of a run of instructions that is entered only at its top.

A program cannot inject Python: all that the text takes from it is integers, and operators that
`Binary` and `JumpIf` have checked against their own lists.
"""

from stagewise.languages.outcome import ADDRESS, DIVISION, SUBSCRIPT, TOO_DEEP
from stagewise.languages.targets.memory import WORD
from stagewise.languages.targets.vm import instructions as i
from stagewise.vm.expressions import Value, binary, constant, test, unary, word
from stagewise.vm.stack.operand_stack import OperandStack
from stagewise.vm.stack.plan import Layout, Plan

_REFUEL = "fuel < 0 and refuel()"


class Block:
    """Translates one block into `lines`.

    Instructions are not counted one by one at run time. Each exit subtracts from `fuel` the number
    that have run by then, which is known during translation.
    """

    def __init__(self, layout: Layout, plan: Plan, piece: range, addresses: range) -> None:
        self.lines: list[str] = []
        self._layout, self._plan, self._piece = layout, plan, piece
        self._emit = self.lines.append
        self._stack = OperandStack(self._emit)
        self._instructions = self._jumps = 0
        for self._address in addresses:
            instruction = plan.routine.code[self._address]
            self._instructions += 1
            self._jumps += type(instruction) in i.JUMPS
            self._translate(instruction)
            if type(instruction) in i.ENDINGS:
                return
        self._count()

    def _translate(self, instruction: i.Instruction) -> None:
        stack, layout = self._stack, self._layout
        match instruction:
            case i.Load(slot):
                stack.push(Value(self._slot(slot)))
            case i.Push(value):
                stack.push(constant(value))
            case i.Binary("/" | "%" as op):
                a, b = stack.pop_cheap(2)
                if b.low <= 0 <= b.high:
                    self._trap_if(f"{b.text} == 0", DIVISION)
                stack.push(binary(op, a, b))
            case i.Binary(op):
                stack.push(binary(op, *stack.pop(2)))
            case i.Store(slot):
                self._write(f"{self._slot(slot)} = {stack.pop_words(1)[0]}")
            case i.Unary(op):
                stack.push(unary(op, *stack.pop(1)))
            case i.Not():
                stack.push(binary("==", stack.pop(1)[0], constant(0)))
            case i.Check(low, high, trap):
                self._check(low, high, trap)
            case i.Drop():
                stack.pop(1)

            case i.Jump(target):
                self._emit(self._go(int(target)))
            case i.JumpIf(op, target):
                self._emit(f"if {test(op, *stack.pop(2))}: {self._go(int(target))}")
            case i.JumpTable(cases, default):
                table, [subject] = layout.constant(dict(cases).get), stack.pop_words(1)
                to = f"{table}({subject}, {default:d})"
                go = f"return {to}" if self._plan.divided else f"pc = {to}; continue"
                self._emit(f"{self._counting()}; {_REFUEL}; {go}")

            case i.LoadGlobal(name):
                stack.push(Value(f"scalars[{layout.scalars[name]}]", depth=1))
            case i.StoreGlobal(name):
                self._write(f"scalars[{layout.scalars[name]}] = {stack.pop_words(1)[0]}")
            case i.LoadElement(name):
                cells, [index] = self._cells(name, 1, SUBSCRIPT)
                element = Value(f"{cells}[{index.text}]", depth=index.depth + 1)
                stack.push(element._replace(low=0, high=255) if self._is_bytes(name) else element)
            case i.StoreElement(name):
                cells, [index, new] = self._cells(name, 1, SUBSCRIPT, operands=2)
                text = f"{new.text} & 255" if self._is_bytes(name) else word(new).text
                self._write(f"{cells}[{index.text}] = {text}")
            case i.LoadWord(name):
                cells, [offset] = self._cells(name, WORD.size, ADDRESS)
                stack.push(Value(f"unpack({cells}, {offset.text})[0]", depth=offset.depth + 1))
            case i.StoreWord(name):
                cells, [offset, new] = self._cells(name, WORD.size, ADDRESS, operands=2)
                self._write(f"pack({cells}, {offset.text}, {word(new).text})")
            case i.Clear(name, count):
                cells, [start] = self._cells(name, count, SUBSCRIPT)
                self._write(f"clear({cells}[{start.text}:][:{count:d}])")

            case i.Call(name):
                self._call(layout.plans[name])
            case i.TailCall(name):
                self._tail_call(layout.plans[name])
            case i.Return():
                self._return(stack.pop_words(1)[0])
            case i.Trap(kind):
                self._emit(self._trap(kind))

            case i.ReadNumber():
                self._count()
                stack.push_now(f"read_number({self._line()})")
            case i.ReadByte():
                stack.push_now("read_byte()")
            case i.PrintNumber():
                self._emit(f"write(b'%d' % {stack.pop_words(1)[0]})")
            case i.PrintByte():
                self._emit(f"write(characters[{stack.pop(1)[0].text} & 255])")
            case i.PrintText(data):
                self._emit(f"write({layout.constant(data)})")

    def _slot(self, slot: int) -> str:
        return f"slots[{slot:d}]" if self._plan.divided else f"s{slot:d}"

    def _is_bytes(self, name: str) -> bool:
        return self._layout.arrays[name][1].width == 1

    def _write(self, statement: str) -> None:
        self._stack.settle()
        self._emit(statement)

    def _cells(
        self, name: str, count: int, trap: str, operands: int = 1
    ) -> tuple[str, list[Value]]:
        """Pop the operands of an access to an array, and give the array's variable with them.

        The first operand is the index. Unless its range proves that `count` cells fit there, a
        check is emitted.
        """
        number, array = self._layout.arrays[name]
        index, last = self._stack.peek(operands - 1), array.cells - count
        if index.low >= 0 and index.high <= last:
            return f"a{number}", self._stack.pop(operands)
        values = self._stack.pop_cheap(operands)
        self._trap_if(f"not 0 <= {values[0].text} <= {last:d}", trap)
        return f"a{number}", values

    def _check(self, low: int, high: int, trap: str) -> None:
        [value] = self._stack.pop_cheap(1)
        if value.low < low or value.high > high:
            self._trap_if(f"not {low:d} <= {value.text} <= {high:d}", trap)
        if max(low, value.low) <= min(high, value.high):  # otherwise the check always traps
            value = value._replace(low=max(low, value.low), high=min(high, value.high))
        self._stack.push(value)

    def _go(self, address: int) -> str:
        refuel = f"; {_REFUEL}" if address <= self._address else ""
        go = f"pc = {address}; continue" if address in self._piece else f"return {address}"
        return f"{self._counting()}{refuel}; {go}"

    def _call(self, callee: Plan) -> None:
        arguments = self._arguments(callee)
        self._count()
        self._emit(_REFUEL)
        self._trap_if("room < 0", TOO_DEEP)
        result = self._stack.push_now(_calling(callee, arguments))
        if callee.bounces:
            self._emit(f"while {result}.__class__ is not int: {result} = {result}(room)")

    def _tail_call(self, callee: Plan) -> None:
        arguments = self._arguments(callee)
        self._count()
        self._emit(_REFUEL)
        if callee is self._plan and not callee.divided:
            if arguments:
                self._emit(f"{', '.join(parameters(callee))} = {', '.join(arguments)}")
            self._emit(f"{start(callee)}; continue")
        else:
            defaults = "".join(f", x{n}={text}" for n, text in enumerate(arguments))
            names = [f"x{n}" for n in range(len(arguments))]
            self._return(f"lambda room{defaults}: {_calling(callee, names)}")

    def _arguments(self, callee: Plan) -> list[str]:
        texts = self._stack.pop_words(callee.routine.parameters)
        return [f"[{', '.join(texts)}]"] if callee.divided else texts

    def _return(self, result: str) -> None:
        self._count()
        self._emit(f"slots[-1] = {result}; return -1" if self._plan.divided else f"return {result}")

    def _trap_if(self, condition: str, kind: str) -> None:
        self._emit(f"if {condition}: {self._trap(kind)}")

    def _trap(self, kind: str) -> str:
        return f"{self._counting()}; raise Trapped({self._layout.constant(kind)}, {self._line()})"

    def _line(self) -> int:
        span = self._plan.routine.code[self._address].span
        return int(span.line) if span else 0

    def _counting(self) -> str:
        jumps = f"; jumps += {self._jumps}" if self._jumps else ""
        return f"fuel -= {self._instructions}{jumps}"

    def _count(self) -> None:
        if self._instructions:
            self._emit(self._counting())
        self._instructions = self._jumps = 0


def parameters(plan: Plan) -> list[str]:
    return [f"s{slot}" for slot in range(plan.routine.parameters)]


def start(plan: Plan) -> str:
    """The statement that zeroes the locals and `pc` on entry to a routine that is not divided."""
    used = {each.slot for each in plan.routine.walk(i.Load) if each.slot >= plan.routine.parameters}
    return "".join(f"s{slot:d} = " for slot in sorted(used)) + "pc = 0"


def _calling(callee: Plan, arguments: list[str]) -> str:
    return f"(f{callee.number} or link({callee.number}))({', '.join(['room', *arguments])})"
