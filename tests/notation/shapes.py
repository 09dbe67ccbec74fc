"""Productions with every kind of field."""

import enum
from collections.abc import Mapping
from typing import Literal, NamedTuple

from stagewise import Language, Node
from stagewise.notation import Notation


class Colour(enum.Enum):
    RED = 1
    end = 2


class Point(NamedTuple):
    x: int
    name: str


class Expr(Node): ...


class Stmt(Node): ...


class Number(Expr):
    value: int


class Real(Expr):
    value: float


class Var(Expr):
    name: str


class Nil(Expr): ...


class Paint(Expr):
    colour: Colour
    wet: bool


class Unary(Expr):
    op: Literal["-", "--", "not"]
    operand: Expr


class Binary(Expr):
    left: Expr
    op: Literal["+", "-", "*", "<", "<<", "^"]
    right: Expr


class Call(Expr):
    function: Expr
    args: tuple[Expr, ...]


class Let(Expr):
    bindings: tuple[tuple[str, Expr], ...]
    body: Expr


class Members(Expr):
    members: frozenset[int]


class Record(Expr):
    fields: Mapping[str, Expr]


class At(Expr):
    point: Point


class Atom(Expr):
    value: int | str | bytes | None


class Do(Expr):
    body: tuple[Stmt, ...]


class Assign(Stmt):
    name: str
    value: Expr | None = None


class Eval(Stmt):
    value: Expr


class Label(Stmt):
    name: str


class If(Stmt):
    test: Expr
    then: tuple[Stmt, ...]
    orelse: tuple[Stmt, ...] = ()


class Top(Node):
    body: tuple[Stmt, ...]


PRODUCTIONS = [*Expr.__subclasses__(), *Stmt.__subclasses__(), Top]
ATOMS = {Number: "{value}", Var: "{name}"}
INFIX = {**ATOMS, Unary: "{op}{operand}", Binary: "{left} {op} {right}"}
PRECEDENCE = [
    ("none", "<", "<<"), ("left", "+", "-"), ("left", "*"), ("right", "^"), ("right", Unary),
]  # fmt: skip
BLOCKS = {
    Assign: "{name}{value? = {value}}",
    Label: "{name}:",
    If: "if {test}:\n    {then}{orelse?\nelse:\n    {orelse}}",
    Top: "{body\n...}",
}


def stage(forms, entry=Expr, **settings):
    return Language("Shapes", entry, PRODUCTIONS, notation=Notation(forms, **settings))


def assert_written(language, tree, text):
    assert language.show(tree) == text
    assert language.parse(text) == tree
