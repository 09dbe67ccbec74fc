"""What a function means. Ints wrap at 64 bits, and floats follow IEEE 754."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from . import syntax as s

SCALARS = {"int": int, "float": float, "bool": bool}


def divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": divide,
    "<": operator.lt, "==": operator.eq,
}  # fmt: skip


def run(function: s.Function, *arguments: float) -> Any:
    """A record comes back as the tuple of its values, so that all stages give the same."""
    if len(arguments) != len(function.parameters):
        raise ValueError(f"the function takes {len(function.parameters)} numbers")
    parameters = zip(function.parameters.items(), arguments, strict=True)
    values = {name: SCALARS[kind.name](value) for (name, kind), value in parameters}
    return unnamed(evaluate(function.body, values))


def unnamed(value: Any) -> Any:
    return tuple(map(unnamed, value.values())) if isinstance(value, dict) else value


def evaluate(e: s.Expr, values: Mapping[str, Any]) -> Any:
    match e:
        case s.Const(value):
            return value
        case s.Var(name):
            return values[name]
        case s.Binary(op, left, right):
            a, b = evaluate(left, values), evaluate(right, values)
            if op == "/" or float in (type(a), type(b)):
                a, b = float(a), float(b)
            result = OPERATORS[op](a, b)
            return (result + 2**63) % 2**64 - 2**63 if type(result) is int else result
        case s.If(test, then, orelse):
            return evaluate(then if evaluate(test, values) else orelse, values)
        case s.Let(name, bound, body):
            return evaluate(body, {**values, name: evaluate(bound, values)})
        case s.Record(fields):
            return {name: evaluate(field, values) for name, field in fields.items()}
        case s.Field(record, name):
            return evaluate(record, values)[name]
        case s.ToFloat(operand):
            return float(evaluate(operand, values))
        case s.Tuple(items):
            return tuple([evaluate(item, values) for item in items])
        case s.Item(whole, index):
            return evaluate(whole, values)[index]
    raise NotImplementedError(e)
