"""The productions: trees, then basic blocks, then instructions."""

from collections.abc import Mapping
from typing import Literal

from stagewise import Node
from stagewise.binding import Binder, Collects, Exported, Scoped, Use
from stagewise.graphs import JumpTarget

Operator = Literal["+", "-", "*"]
Relation = Literal["==", "!=", "<", "<=", ">", ">="]
Mnemonic = Literal["movq", "addq", "subq", "imulq", "cmpq"]


class Expr(Node):
    """A 64-bit integer. As a test, any but 0 is true."""


class Const(Expr):
    value: int


class Var(Expr):
    name: Use[str]


class Input(Expr):
    """The next input, or 0 if none is left."""


class Binary(Expr):
    operator: Operator
    left: Expr
    right: Expr


class Compare(Expr):
    relation: Relation
    left: Expr
    right: Expr


class Not(Expr):
    operand: Expr


class And(Expr):
    left: Expr
    right: Expr


class Or(Expr):
    left: Expr
    right: Expr


class IfExp(Expr):
    test: Expr
    then: Expr
    orelse: Expr


class Let(Expr):
    name: Binder[str]
    value: Expr
    body: Scoped[Expr]


class Stmt(Node): ...


class Assign(Stmt):
    name: Exported[str]
    value: Expr


class Print(Stmt):
    value: Expr


class If(Stmt):
    test: Expr
    then: tuple[Stmt, ...]
    orelse: tuple[Stmt, ...]


class While(Stmt):
    test: Expr
    body: tuple[Stmt, ...]


class Module(Node):
    body: Scoped[Collects[tuple[Stmt, ...]]]


class Tail(Node):
    """The rest of a basic block."""


class Then(Tail):
    first: Assign | Print
    rest: Tail


class Goto(Tail):
    label: JumpTarget[str]


class Branch(Tail):
    test: Compare
    then: JumpTarget[str]
    orelse: JumpTarget[str]


class Stop(Tail): ...


class Graph(Node):
    """It starts at the block `start`."""

    blocks: Mapping[str, Tail]


class Register(Node):
    name: Literal["rax", "rdi", "r11"]


class Stack(Node):
    offset: int  # from %rbp


Operand = Const | Var | Register | Stack


class Instruction(Node): ...


class Op(Instruction):
    mnemonic: Mnemonic
    source: Operand
    target: Operand


class Call(Instruction):
    routine: Literal["read_int", "print_int"]


class Jump(Instruction):
    label: JumpTarget[str]
    when: Relation | None = None


class Return(Instruction): ...


class Code(Node):
    blocks: Mapping[str, tuple[Instruction, ...]]
