"""A user's language with closures and assignment. It declares no binding, only an invariant."""

from typing import Literal

from stagewise import Language, Node


class Expr(Node): ...


class Num(Expr):
    value: int


class Ref(Expr):
    name: str


class Op(Expr):
    op: Literal["-", "pair"]
    left: Expr
    right: Expr


class Set(Expr):
    name: str
    value: Expr


class Then(Expr):
    first: Expr
    second: Expr


class Fun(Expr):
    params: tuple[str, ...]
    body: Expr


class Call(Expr):
    function: Expr
    args: tuple[Expr, ...]


class Let(Expr):
    bindings: tuple[tuple[str, Expr], ...]
    body: Expr


def free(e):
    match e:
        case Ref(x):
            return {x}
        case Set(x, value):
            return {x} | free(value)
        case Op(_, a, b) | Then(a, b):
            return free(a) | free(b)
        case Fun(params, body):
            return free(body) - {*params}
        case Call(function, args):
            return free(function).union(*map(free, args))
        case Let(bindings, body):
            return (free(body) - {*dict(bindings)}).union(*(free(x) for _, x in bindings))
    return set()


def value(e, cells, meter):
    meter.spend()
    match e:
        case Num(n):
            return n
        case Ref(x):
            return cells[x][0]
        case Op(op, a, b):
            a, b = value(a, cells, meter), value(b, cells, meter)
            if op == "-" and not type(a) is type(b) is int:
                raise ValueError("not a number")
            return a - b if op == "-" else [a, b]
        case Set(x, new):
            cells[x][0] = value(new, cells, meter)
            return "done"
        case Then(a, b):
            return [value(a, cells, meter), value(b, cells, meter)][1]
        case Fun():
            return e, cells
        case Let(bindings, body):
            return value(body, cells | {x: [value(v, cells, meter)] for x, v in bindings}, meter)
    closure, args = value(e.function, cells, meter), [[value(x, cells, meter)] for x in e.args]
    if type(closure) is not tuple or len(closure[0].params) != len(args):
        raise ValueError("not such a function")
    return value(
        closure[0].body, closure[1] | dict(zip(closure[0].params, args, strict=True)), meter
    )


def shown(result, depth=0):
    if type(result) is list:
        return [shown(each, depth + 1) for each in result] if depth < 8 else "..."
    return "function" if type(result) is tuple else result


def run(e, meter):
    return shown(value(e, {}, meter))


Lisp = Language(
    "Lisp",
    Expr,
    [Num, Ref, Op, Set, Then, Fun, Call, Let],
    invariants={"it is closed": lambda e: not free(e)},
    interpreter=run,
)
