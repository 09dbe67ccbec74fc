"""Seeded Core programs that are dense in control flow, with effects and traps in conditions."""

from functools import cache
from random import Random

from stagewise import LimitError, Meter
from stagewise.languages import syntax as s
from stagewise.languages.core import Core


class Generator:
    def __init__(self, seed, gotos):
        self.random, self.gotos, self.count = Random(seed), gotos, 0
        self.enclosing, self.labels, self.returns = [], [], True

    def pick(self, *options):
        return self.random.choice(options)

    def name(self):
        self.count += 1
        return f"l{self.count}"

    def variable(self):
        return self.pick(s.Var("a"), s.Var("b"), s.Var("c"), s.Shared("g"))

    def expression(self, depth):
        def sub():
            return self.expression(depth - 1)

        if depth <= 0:
            return self.pick(self.variable(), self.variable(), s.Const(self.pick(0, 0, 1, 2, 5)))
        return self.pick(
            lambda: self.expression(0),
            lambda: s.Binary(self.pick("+", "-", "+", "-", "%"), sub(), sub()),
            lambda: s.Binary(self.pick("<", "==", "!=", ">="), sub(), sub()),
            lambda: s.Binary(self.pick("==", "!="), sub(), s.FALSE),
            lambda: s.Not(sub()),
            lambda: s.Cond(sub(), sub(), sub()),
            lambda: s.Cond(sub(), sub(), s.FALSE),
            lambda: s.Cond(sub(), s.TRUE, sub()),
            lambda: s.Seq(self.sealed(depth - 1), sub()),
            lambda: s.CaseValue(sub(), (s.ValueArm((0, 2), sub()),), sub()),
            lambda: s.Call("show", (sub(),)),
        )()

    def sealed(self, depth):
        """Statements that no jump enters or leaves."""
        outer = self.enclosing, self.gotos, self.returns
        self.enclosing, self.gotos, self.returns = [], False, False
        body = self.body(depth)
        self.enclosing, self.gotos, self.returns = outer
        return body

    def body(self, depth):
        return tuple(self.statement(depth) for _ in range(self.pick(0, 1, 1, 1, 2, 3)))

    def statement(self, depth):
        options = [
            lambda: s.Assign(self.variable(), self.expression(self.pick(0, 1, 2))),
            lambda: s.PrintNumber(self.expression(1)),
            lambda: s.Eval(self.expression(1)),
        ]
        if self.enclosing:
            options += [lambda: s.Leave(self.pick(*self.enclosing))] * 2
            options += [lambda: s.Redo(self.pick(*self.enclosing))] * self.pick(0, 0, 1)
        if self.returns:
            options += [lambda: s.Return(self.pick(None, self.expression(1)))] * self.pick(0, 0, 1)
        if self.gotos:
            options += [self.label, lambda: s.Goto(self.pick("p", "q", "r"))]
        if depth > 0:
            options += [lambda: self.conditional(depth - 1)] * 5
            options += [lambda: self.loop(depth - 1), lambda: self.labelled(depth - 1)] * 2
            options += [lambda: self.case(depth - 1)]
        return self.pick(*options)()

    def label(self):
        return s.Label(self.labels.pop() if self.labels else self.name())

    def conditional(self, depth):
        return s.If(self.expression(self.pick(0, 1, 2)), self.body(depth), self.body(depth))

    def loop(self, depth):
        i = s.Var(self.name())
        test = self.expression(self.pick(0, 2))
        bounded = s.Cond(s.Binary("<", i, s.Const(3)), test, s.FALSE)
        step = s.Assign(i, s.Binary("+", i, s.TRUE))
        return s.While(self.pick(test, bounded, bounded), (step, *self.body(depth)))

    def labelled(self, depth):
        name = self.labels.pop() if self.gotos and self.labels else self.name()
        self.enclosing.append(name)
        # Its first instruction keeps it from being an empty loop, which must jump to itself.
        body = (s.Assign(s.Var("a"), s.Binary("+", s.Var("a"), s.TRUE)), *self.body(depth))
        self.enclosing.pop()
        redone = any(jump.label == name for stmt in body for jump in stmt.walk(s.Redo))
        return s.Labelled(name, body if redone else body[1:])

    def case(self, depth):
        constants = self.random.sample([-1, 0, 1, 2, 3, 5, 6, 90, 91], self.pick(0, 1, 2, 5, 9))
        groups = filter(None, [constants[:1], constants[1:3], constants[3:4], constants[4:]])
        arms = tuple(s.Arm(tuple(group), self.body(depth)) for group in groups)
        otherwise = self.body(depth) if self.random.random() < 0.9 else None
        return s.Case(self.expression(1), arms, otherwise)

    def whole_body(self):
        self.labels = ["p", "q", "r"] * self.gotos
        body = (self.statement(3), *self.body(3))
        return (*body, *map(s.Label, self.labels))

    def program(self):
        x = s.Var("x")
        count = s.Assign(s.Shared("g"), s.Binary("+", s.Shared("g"), s.TRUE))
        show = s.Procedure("show", (s.Variable("x"),), (s.PrintNumber(x), count, s.Return(x)))
        work = s.Procedure("work", (s.Variable("a"), s.Variable("b")), self.whole_body())
        calls = [s.Call("work", (s.Const(a), s.Const(b))) for a, b in [(0, 1), (2, 0), (5, 5)]]
        main = s.main_program(*map(self.pick(s.Eval, s.PrintNumber), calls))
        return s.Program((s.Variable("g"),), (show, work), main)


def program(seed, gotos=False):
    return Generator(seed, gotos).program()


@cache
def ending(count):
    """Programs that end, every other seed with `goto`, and the outcome of each."""
    found, seed = [], 0
    while len(found) < count:
        tree, seed = program(seed, gotos=seed % 2 == 1), seed + 1
        try:
            found.append((tree, Core.interpreter(tree, "", Meter(steps=2000))))
        except LimitError:
            continue
    return found
