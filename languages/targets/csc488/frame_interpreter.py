"""The interpreter of Framed. It has the machine's display, but 32-bit words and a larger stack."""

from stagewise import Meter, Node, SchemaError
from stagewise.languages import syntax as s
from stagewise.languages.console import Console, runner
from stagewise.languages.operators import BINARY, MEANINGS, UNARY
from stagewise.languages.outcome import ADDRESS, DIVISION, TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.csc488.frames import Cell, ClearCells, FramedProgram, Routine

STACK = 1 << 17  # words


@runner
def interpret_frames(program: FramedProgram, console: Console, meter: Meter) -> int:
    """Run a framed program. A step is a statement."""
    return _Run(program, console, meter).call(program.main, [], program.main)


def _require(condition: bool, trap: str, at: Node) -> None:
    if not condition:
        raise Trapped(trap, line_of(at))


class _Run:
    def __init__(self, program: FramedProgram, console: Console, meter: Meter) -> None:
        self.console, self.meter = console, meter
        self.routines = {each.name: each for each in (*program.procedures, program.main)}
        self.labels = {
            name: {each.name: n for n, each in enumerate(routine.body) if type(each) is s.Label}
            for name, routine in self.routines.items()
        }
        self.stack: list[int] = []
        self.display: dict[int, int | None] = {}

    def call(self, routine: Routine, arguments: list[int], at: Node) -> int:
        bottom, saved = len(self.stack), self.display.get(routine.level)
        self.stack += [0, 0, *arguments]
        self.display[routine.level] = len(self.stack)
        _require(len(self.stack) + routine.locals < STACK, TOO_DEEP, at)
        self.stack += [0] * (1 + routine.locals)
        result = self.run(routine.body, self.labels[routine.name])
        self.display[routine.level] = saved
        del self.stack[bottom:]
        return result

    def run(self, body: s.Body, labels: dict[str, int]) -> int:
        position = 0
        while True:
            self.meter.spend()
            stmt, position = body[position], position + 1
            match stmt:
                case s.Label():
                    pass
                case s.Assign(Cell() as cell, value):
                    address = self.address(cell)
                    self.stack[address] = self.value(value)
                case s.Branch(op, left, right, label):
                    if BINARY[op](self.value(left), self.value(right)):
                        position = labels[label]
                case s.Goto(label):
                    position = labels[label]
                case s.JumpTable(subject, cases, default):
                    position = labels[dict(cases).get(self.value(subject), default)]
                case s.Return(value):
                    return 0 if value is None else self.value(value)
                case s.TailCall(name, args):
                    return self.call(self.routines[name], [self.value(x) for x in args], stmt)
                case s.Eval(value):
                    self.value(value)
                case ClearCells(first, count):
                    address = self.address(first)
                    self.stack[address : address + count] = [0] * count
                case s.PrintNumber(value):
                    self.console.write(b"%d" % self.value(value))
                case s.PrintByte(value):
                    self.console.write(bytes([self.value(value) & 255]))
                case s.PrintText(text):
                    self.console.write(text)
                case s.Trap(kind):
                    _require(False, kind, stmt)
                case _:
                    raise SchemaError(f"the interpreter has no rule for {type(stmt).__name__}")

    def value(self, e: s.Expr) -> int:
        match e:
            case Cell():
                return self.stack[self.address(e)]
            case s.Const(n):
                return n
            case s.Binary(op, left, right):
                a, b = self.value(left), self.value(right)
                _require(b != 0 or not MEANINGS[op].traps, DIVISION, e)
                return BINARY[op](a, b)
            case s.Unary(op, operand):
                return UNARY[op](self.value(operand))
            case s.Not(operand):
                return 0 if self.value(operand) else 1
            case s.Checked(value, low, high, trap):
                n = self.value(value)
                _require(low <= n <= high, trap, e)
                return n
            case s.Call(name, args):
                return self.call(self.routines[name], [self.value(x) for x in args], e)
            case s.ReadNumber():
                return self.console.read_number(line_of(e))
        raise SchemaError(f"the interpreter has no rule for {type(e).__name__}")

    def address(self, cell: Cell) -> int:
        record = self.display.get(cell.level)
        index = 0 if cell.index is None else self.value(cell.index)
        address = -1 if record is None else record + cell.offset + index
        _require(0 <= address < len(self.stack), ADDRESS, cell)
        return address
