"""The type and the meaning of each typed operation, and the type of each service."""

import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from stagewise.languages import operators, wide
from stagewise.languages.typed.syntax import Type

_UNSIGNED = (1 << 64) - 1


class Signature(NamedTuple):
    params: tuple[Type, ...]
    results: tuple[Type, ...]


class Meaning(NamedTuple):
    signature: Signature
    apply: Callable[..., Any]  # a division by 0 raises `ZeroDivisionError`


def _wrapping(apply: Callable[[int, int], int], mask: int = -1) -> Meaning:
    signature = Signature(("i64", "i64"), ("i64",))
    return Meaning(signature, lambda a, b: wide.wrap(apply(a & mask, b & mask)))


def _floating(apply: Callable[[float, float], float]) -> Meaning:
    return Meaning(Signature(("f64", "f64"), ("f64",)), apply)


def _relation(type: Type, holds: Callable[[Any, Any], bool]) -> Meaning:
    return Meaning(Signature((type, type), ("i32",)), lambda a, b: int(holds(a, b)))


def _unary(param: Type, result: Type, apply: Callable[[Any], Any]) -> Meaning:
    return Meaning(Signature((param,), (result,)), apply)


_ORDERS = {op: getattr(operator, op) for op in ("lt", "gt", "le", "ge")}

OPERATIONS: Mapping[str, Meaning] = {
    "i64.add":   _wrapping(operator.add),
    "i64.sub":   _wrapping(operator.sub),
    "i64.mul":   _wrapping(operator.mul),
    "i64.div_s": _wrapping(wide.quotient),
    "i64.div_u": _wrapping(operator.floordiv, _UNSIGNED),
    "i64.rem_u": _wrapping(operator.mod, _UNSIGNED),
    "i64.and":   _wrapping(operator.and_),
    "i64.or":    _wrapping(operator.or_),
    "i64.shl":   _wrapping(lambda a, b: a << (b & 63)),
    "i64.shr_u": _wrapping(lambda a, b: a >> (b & 63), _UNSIGNED),
    "i64.eq":    _relation("i64", operator.eq),
    "i64.ne":    _relation("i64", operator.ne),
    "i64.gt_u":  _relation("i64", lambda a, b: a & _UNSIGNED > b & _UNSIGNED),
    **{f"i64.{op}_s": _relation("i64", holds) for op, holds in _ORDERS.items()},
    "f64.add":   _floating(operator.add),
    "f64.sub":   _floating(operator.sub),
    "f64.mul":   _floating(operator.mul),
    "f64.div":   _floating(wide.ratio),
    "f64.eq":    _relation("f64", operator.eq),
    **{f"f64.{op}": _relation("f64", holds) for op, holds in _ORDERS.items()},
    "i64.eqz":             _unary("i64", "i32", lambda a: int(a == 0)),
    "i32.clz":             _unary("i32", "i32", lambda a: 32 - (a & 0xFFFFFFFF).bit_length()),
    "i32.wrap_i64":        _unary("i64", "i32", operators.wrap),
    "i64.extend_i32_u":    _unary("i32", "i64", lambda a: a & 0xFFFFFFFF),
    "i64.reinterpret_f64": _unary("f64", "i64", wide.bits_of),
    "f64.reinterpret_i64": _unary("i64", "f64", wide.float_of),
}  # fmt: skip

HELD_AS: Mapping[str, Type] = {"int": "i64", "bool": "i32", "float": "f64", "char": "i32"}

SERVICES: Mapping[str, Signature] = {
    "allocate": Signature(("i64", "i32"), ("i32",)),  # takes a count of cells, and a cell's size
    "free": Signature(("i32",), ()),
    **{f"print_{kind}": Signature((type,), ()) for kind, type in HELD_AS.items()},
    "take_arguments": Signature(("i32",), ()),  # traps unless the command line has this many
    **{f"{kind}_argument": Signature(("i32",), (type,)) for kind, type in HELD_AS.items()},
}
