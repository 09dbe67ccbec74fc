"""The productions of types and expressions."""

from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Literal

from stagewise import Node


class Type(Node): ...


class Scalar(Type):
    name: Literal["int", "float", "bool"]


class RecordType(Type):
    """The order of the fields is part of the type."""

    fields: Mapping[str, Type]


INT, FLOAT, BOOL = Scalar("int"), Scalar("float"), Scalar("bool")


class Expr(Node):
    _: KW_ONLY
    type: Type | None = None


class Const(Expr):
    value: int | float | bool


class Var(Expr):
    name: str


class Binary(Expr):
    """An int becomes a float beside a float, and in any division."""

    operator: Literal["+", "-", "*", "/", "<", "=="]
    left: Expr
    right: Expr


class If(Expr):
    test: Expr
    then: Expr
    orelse: Expr


class Let(Expr):
    name: str
    value: Expr
    body: Expr


class Record(Expr):
    fields: Mapping[str, Expr]


class Field(Expr):
    record: Expr
    name: str


class ToFloat(Expr):
    operand: Expr


class Tuple(Expr):
    items: tuple[Expr, ...]


class Item(Expr):
    items: Expr
    index: int


class Function(Node):
    parameters: Mapping[str, Scalar]
    body: Expr
