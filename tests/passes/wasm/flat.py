"""Flat programs for the tests of the Wasm back end."""

import random
from typing import get_args

from stagewise import Pipeline, Span
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST, SMALLEST, Operator, Relation
from stagewise.passes import order
from stagewise.passes.config import Config
from tests.passes.building import plus

BACK_END = Pipeline(*order.passes(Config("wasm", 2, "b"), "wasm"))
X, Y = s.Slot(0), s.Slot(1)
GLOBALS = (
    s.Variable("g"),
    s.Variable("words", bounds=((0, 7),)),
    s.Variable("bytes", "byte", ((0, 10),)),
)


def program(*body, procedures=(), globals=GLOBALS):
    return s.Program(globals, procedures, s.main_program(*body, s.Return()))


def unless_zero(value, label):
    return s.Branch("!=", value, s.FALSE, label)


def line(number):
    return Span(number, 1)


def tangle(seed):
    """Jumps at random, often into the middle of a cycle. A countdown makes it end."""
    rng = random.Random(seed)
    labels = [f"L{n}" for n in range(rng.randint(1, 7))]

    def place(depth):
        index = s.Binary("&", expr(depth - 1), s.Const(7)) if depth else s.Const(rng.randrange(8))
        if depth and rng.random() < 0.05:
            index = s.Checked(plus(index, -1), 1, 6, span=line(rng.randint(1, 999)))
        cells = [s.Element("words", index), s.Element("bytes", index), s.Word("bytes", index)]
        return rng.choice([s.Slot(rng.randint(1, 6)), s.Slot(1), s.Shared("g"), *cells])

    def expr(depth):
        kind = rng.randrange(8 if depth else 2)
        if kind == 0:
            return s.Const(rng.choice([-1, -1, 1, 2, 3, 64, -65, 300, SMALLEST, LARGEST]))
        if kind < 3:
            return place(depth)
        a, b = expr(depth - 1), expr(depth - 1)
        if kind == 3:
            return rng.choice([s.Not(a), s.Unary("-", a), s.Unary("~", a), s.Call("f", (a, b))])
        return s.Binary(rng.choice(get_args(Operator)), a, b, span=line(rng.randint(1, 999)))

    def jump():
        cases = [(k, rng.choice(labels)) for k in sorted(rng.sample(range(-1, 4), 3))]
        table = s.JumpTable(s.Binary("%", X, s.Const(5)), tuple(cases), rng.choice(labels))
        left = rng.choice([expr(2), s.Binary("&", X, s.Const(3))])
        branch = s.Branch(rng.choice(get_args(Relation)), left, expr(0), rng.choice(labels))
        return rng.choice([branch] * 5 + [table, s.Goto(rng.choice(labels))])

    body = [s.Assign(X, s.Const(25)), s.Assign(Y, s.ReadNumber()), jump()]
    for label in labels:
        body += [s.Label(label), s.Assign(X, plus(X, -1)), s.Branch("<", X, s.FALSE, "end")]
        body += [s.PrintText(label.encode()), s.Assign(place(2), expr(2)), s.PrintNumber(expr(2))]
        body += rng.choice([[], [s.Clear("words", s.Binary("&", X, s.TRUE), 3)], [jump()]])
        body += rng.choice([[], [jump()], [jump()]])
    params = (s.Variable("a"), s.Variable("b"))
    f = s.Procedure("f", params, (s.Assign(s.Shared("g"), X), s.TailCall("é h", (Y,))))
    h = s.Procedure("é h", params[:1], (s.Return(s.Binary("-", X, s.ReadByte())),))
    return program(*body, s.Label("end"), s.Return(expr(1)), procedures=(f, h))
