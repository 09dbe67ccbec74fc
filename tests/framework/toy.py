"""A small language for the framework's tests."""

import os
import subprocess
import sys
import textwrap
from dataclasses import KW_ONLY
from pathlib import Path

from stagewise import Language, Lazy, Node, rewrite, transform


class Expr(Node):
    _: KW_ONLY
    type: str | None = None


class Const(Expr):
    value: int


class Var(Expr):
    name: str


class Not(Expr):
    operand: Expr


class Add(Expr):
    left: Expr
    right: Expr


class And(Expr):
    left: Expr
    right: Lazy[Expr]


class If(Expr):
    test: Expr
    then: Lazy[Expr]
    orelse: Lazy[Expr]


class Call(Expr):
    name: str
    args: tuple[Expr, ...] = ()


class Stmt(Node): ...


class Assign(Stmt):
    name: str
    value: Expr


class While(Stmt):
    test: Lazy[Expr]
    body: Stmt


class Block(Stmt, sequence=True):
    body: tuple[Stmt, ...]


class After(Expr):
    statements: tuple[Stmt, ...]
    value: Expr


FALSE = Const(0)

Source = Language("Source", Expr, [Const, Var, Not, Add, And, If, Call])
Core = Source.extend("Core", remove=[And])
Statements = Source.extend("Statements", entry=Stmt, add=[Assign, While, Block, After])


@rewrite(Source, Core)
def desugar_and(e: And) -> Expr:
    """p && q  =>  if p then q else 0"""
    return If(e.left, e.right, FALSE)


@rewrite(Core, Core, optional=True, after={"desugar-and": "it knows no connective"})
def fold(e: Add, *, limit: int = 100) -> Expr:
    match e:
        case Add(Const(a), Const(b)) if a + b <= limit:
            return Const(a + b)
    return e


@transform(Core, Core)
def identity(tree: Expr) -> Expr:
    return tree


def python(code, stdin=b"", **environment):
    """What a program prints in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        input=stdin,
        capture_output=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | environment,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout
