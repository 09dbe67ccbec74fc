"""What the trees, the blocks and the instructions mean."""

import operator
from collections import defaultdict
from collections.abc import Mapping

from stagewise import Meter

from . import syntax as s

STEPS = 1_000_000

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}
MNEMONICS = {"addq": "+", "subq": "-", "imulq": "*"}
RELATIONS = {
    "==": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


def wrap(value: int) -> int:
    return (value + 2**63) % 2**64 - 2**63


class Machine:
    def __init__(self, inputs: tuple[int, ...], meter: Meter | None) -> None:
        self.inputs = map(wrap, inputs)
        self.printed: list[int] = []
        self.variables: dict[str, int] = {}
        self.meter = meter or Meter(STEPS)

    def evaluate(self, e: s.Expr, lets: Mapping[str, int]) -> int:
        match e:
            case s.Const(value):
                return value
            case s.Var(name):
                return lets.get(name, self.variables.get(name, 0))
            case s.Input():
                return next(self.inputs, 0)
            case s.Binary(op, a, b):
                return wrap(ARITHMETIC[op](self.evaluate(a, lets), self.evaluate(b, lets)))
            case s.Compare(relation, a, b):
                return int(RELATIONS[relation](self.evaluate(a, lets), self.evaluate(b, lets)))
            case s.Not(p):
                return int(not self.evaluate(p, lets))
            case s.And(p, q):
                return self.evaluate(p, lets) and self.evaluate(q, lets)
            case s.Or(p, q):
                return 1 if self.evaluate(p, lets) else self.evaluate(q, lets)
            case s.IfExp(test, then, orelse):
                return self.evaluate(then if self.evaluate(test, lets) else orelse, lets)
            case s.Let(name, bound, body):
                return self.evaluate(body, {**lets, name: self.evaluate(bound, lets)})
        raise NotImplementedError(e)

    def execute(self, body: tuple[s.Stmt, ...]) -> None:
        self.meter.spend()
        for statement in body:
            match statement:
                case s.Assign(name, value):
                    self.variables[name] = self.evaluate(value, {})
                case s.Print(value):
                    self.printed.append(self.evaluate(value, {}))
                case s.If(test, then, orelse):
                    self.execute(then if self.evaluate(test, {}) else orelse)
                case s.While(test, inner):
                    while self.evaluate(test, {}):
                        self.execute(inner)


def run_module(module: s.Module, *inputs: int, meter: Meter | None = None) -> list[int]:
    machine = Machine(inputs, meter)
    machine.execute(module.body)
    return machine.printed


def run_graph(graph: s.Graph, *inputs: int, meter: Meter | None = None) -> list[int]:
    machine, tail = Machine(inputs, meter), graph.blocks["start"]
    while not isinstance(tail, s.Stop):
        machine.meter.spend()
        match tail:
            case s.Then(first, tail):
                machine.execute((first,))
            case s.Goto(label):
                tail = graph.blocks[label]
            case s.Branch(test, then, orelse):
                tail = graph.blocks[then if machine.evaluate(test, {}) else orelse]
    return machine.printed


def run_code(code: s.Code, *inputs: int, meter: Meter | None = None) -> list[int]:
    machine, instructions, compared = Machine(inputs, meter), iter(code.blocks["start"]), (0, 0)
    cells: dict[s.Operand, int] = defaultdict(int)
    cells.update({constant: constant.value for constant in code.walk(s.Const)})
    while True:
        machine.meter.spend()
        match next(instructions):
            case s.Op("movq", source, target):
                cells[target] = cells[source]
            case s.Op("cmpq", source, target):
                compared = cells[target], cells[source]
            case s.Op(mnemonic, source, target):
                cells[target] = wrap(ARITHMETIC[MNEMONICS[mnemonic]](cells[target], cells[source]))
            case s.Call("read_int"):
                cells[s.Register("rax")] = next(machine.inputs, 0)
            case s.Call("print_int"):
                machine.printed.append(cells[s.Register("rdi")])
            case s.Jump(label, when) if when is None or RELATIONS[when](*compared):
                instructions = iter(code.blocks[label])
            case s.Return():
                return machine.printed
