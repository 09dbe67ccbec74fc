"""A small Scheme, whose notation has no infix, and which tells its rules nothing."""

from typing import Literal

from stagewise import Language, Lazy, Node
from stagewise.notation import Notation


class Expr(Node): ...


class Int(Expr):
    value: int


class Bool(Expr):
    value: bool


class Ref(Expr):
    name: str


class Prim(Expr):
    op: Literal["+", "*", "/", "display"]
    args: tuple[Expr, ...]


class If(Expr):
    test: Expr
    then: Lazy[Expr]
    orelse: Lazy[Expr]


class When(Expr):
    test: Expr
    then: Lazy[Expr]


class And(Expr):
    operands: tuple[Expr, ...]


class Or(Expr):
    operands: tuple[Expr, ...]


class Let(Expr):
    bindings: tuple[tuple[str, Expr], ...]
    body: Expr


class Lambda(Expr):
    params: tuple[str, ...]
    body: Expr


class App(Expr):
    fn: Expr
    args: tuple[Expr, ...]


TEXT = Notation(
    {
        Int: "{value}",
        Bool: ["#t{value=True}", "#f{value=False}"],
        Ref: "{name}",
        Prim: "({op} {args ...})",
        If: "(if {test} {then} {orelse})",
        When: "(when {test} {then})",
        And: "(and {operands ...})",
        Or: "(or {operands ...})",
        Let: "(let ({bindings: [{} {}] ...}) {body})",
        Lambda: "(lambda ({params ...}) {body})",
        App: "({fn} {args ...})",
    }
)


def run(e):
    return value(e, {})


def value(e, env):
    match e:
        case Int(v) | Bool(v):
            return v
        case Ref(name):
            return env[name]
        case Prim(op, (a, b)):
            a, b = value(a, env), value(b, env)
            return a + b if op == "+" else a * b if op == "*" else a // b
        case If(test, then, orelse):
            return value(orelse if value(test, env) is False else then, env)
        case When(test, then):
            return value(test, env) is not False and value(then, env)
        case And(operands) | Or(operands):
            last = is_and = type(e) is And
            for each in operands:
                if ((last := value(each, env)) is False) == is_and:
                    break
            return last
        case Let(bindings, body):
            return value(body, env | {name: value(each, env) for name, each in bindings})
    raise ValueError(f"cannot run {e}")


Sugar = Language(
    "Sugar",
    Expr,
    [Int, Bool, Ref, Prim, If, When, And, Or, Let, Lambda, App],
    notation=TEXT,
    interpreter=run,
)
Plain = Sugar.extend("Plain", remove=[When, And, Or])

DESUGAR = """
    (when p e)       =>  (if p e #f)    # there is no other void here
    (and)            =>  #t
    (and e)          =>  e
    (and e es ...)   =>  (if e (and es ...) #f)
    (or)             =>  #f
    (or e)           =>  e
    (or e es ...)    =>  (let ([t e]) (if t t (or es ...)))  fresh t
"""
