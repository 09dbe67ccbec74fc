"""Toy source in, and Linear code out, as short lines that a test or a page can show."""

from stagewise import Pipeline
from stagewise.compiler import read
from stagewise.languages import syntax as s
from stagewise.passes import order
from stagewise.passes.config import Config

SCHEMES = ["naive", "r", "b-labels", "b"]
STRATEGIES = ["linear", "binary", "hybrid", "table"]


def lowering(scheme="b", level=0, target="vm"):
    """Core to Linear."""
    return Pipeline(*order.passes(Config(target, level, scheme), "control"))


def core(source):
    return Pipeline(*order.passes(Config("vm", 0, "b"), "desugar"))(read(source, language="toy"))


def code(statements, pipeline=None):
    """The listing of Toy statements over the private variables a to e, on one line."""
    program = core(f"proc f(a, b, c, d, e) begin {statements} end")
    return "; ".join(listing((pipeline or lowering())(program).procedures[0])).replace(":;", ":")


def listing(procedure):
    """A line for each statement. Slots are letters, and labels are numbered from the top."""
    placed = [stmt.name for stmt in procedure.body if isinstance(stmt, s.Label)]
    labels = {name: f"L{number}" for number, name in enumerate(placed, 1)}
    return [_statement(stmt, labels) for stmt in procedure.body]


def _statement(stmt, labels):
    match stmt:
        case s.Label(name):
            return f"{labels[name]}:"
        case s.Goto(label):
            return f"goto {labels[label]}"
        case s.Branch(op, a, b, label):
            return f"if {_operand(a)} {op} {_operand(b)} goto {labels[label]}"
        case s.JumpTable(x, cases, default):
            entries = " ".join(f"{constant}:{labels[label]}" for constant, label in cases)
            return f"table {_operand(x)} {entries} else {labels[default]}"
        case s.Assign(place, value):
            return f"{_expression(place)} := {_expression(value)}"
        case s.PrintNumber(value):
            return f"print {_expression(value)}"
        case s.Eval(value):
            return _expression(value)
        case s.Return(value):
            return "return" if value is None else f"return {_expression(value)}"
        case s.TailCall(name, args):
            return f"jump {_expression(s.Call(name, args))}"
        case s.Trap():
            return "trap"
    raise AssertionError(f"no listing for {stmt!r}")


def _expression(e):
    match e:
        case s.Const(value):
            return str(value)
        case s.Slot(index):
            return "abcdefghijklmnopqrstuvwxyz"[index]
        case s.Shared(name):
            return name
        case s.Not(operand):
            return f"!{_operand(operand)}"
        case s.Binary(op, a, b):
            return f"{_operand(a)} {op} {_operand(b)}"
        case s.Call(name, args):
            return f"{name}({', '.join(map(_expression, args))})"
    raise AssertionError(f"no listing for {e!r}")


def _operand(e):
    return f"({_expression(e)})" if isinstance(e, s.Binary) else _expression(e)
