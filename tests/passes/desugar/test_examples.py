"""Each pass, before and after."""

import pytest

from stagewise import Pipeline
from stagewise.languages import syntax as s
from stagewise.passes import order
from stagewise.passes.config import Config
from tests.passes.desugar.trees import (
    ONE,
    READ,
    TWO,
    ZERO,
    A,
    B,
    array,
    i,
    minus,
    p,
    plus,
    program,
    q,
    x,
    y,
)  # fmt: skip

PASSES = Pipeline(*order.passes(Config("csc488", 1, "b"), "desugar"))
n, t, last = s.Var("n.1"), s.Var("t.1"), s.Var("last.1")
X, Y, G = map(s.Variable, "xyg")
TEN, GRID = array("a", 10), s.Variable("a", bounds=((1, 2), (1, 5)))
INNER = s.Procedure("f", (), (s.Assign(x, ONE),))


def step(counter):
    return s.Assign(counter, plus(counter, ONE))


EXAMPLES = {
    "desugar-break": (
        program(s.While(p, (s.Break(),)), s.Break()),
        program(s.Labelled("break.1", (s.While(p, (s.Leave("break.1"),)),)), s.Return()),
    ),
    "desugar-continue": (
        program(s.While(p, (s.Continue(),))),
        program(s.While(p, (s.Labelled("continue.1", (s.Leave("continue.1"),)),))),
    ),
    "desugar-exit": (
        program(s.Loop((s.Exit(),))),
        program(s.Labelled("exit.1", (s.Loop((s.Leave("exit.1"),)),))),
    ),
    "desugar-upto": (
        program(s.ForUpto(i, x, y, (A,))),
        program(s.Assign(i, x), s.While(s.Binary("<=", i, y), (s.Block((A,)), step(i)))),
    ),
    "desugar-c-for": (
        program(s.For((A,), p, x, (B,))),
        program(s.Block((A, s.While(p, (s.Block((B,)), s.Eval(x)))))),
    ),
    "desugar-times": (
        program(s.Times(x, (A,))),
        program(s.Assign(n, x), s.While(s.Binary(">", n, ZERO), (A, s.Assign(n, minus(n, ONE))))),
    ),
    "constant-for": (
        program(s.ForTo(i, x, TWO, (A,))),
        program(s.Assign(n, x), s.While(s.Binary("<=", n, TWO), (s.Assign(i, n), A, step(n)))),
    ),
    "desugar-for": (
        program(s.ForTo(i, x, y, ())),
        program(
            s.Assign(n, x),
            s.Assign(last, y),
            s.If(s.Binary("<=", n, last), (s.Labelled("for.1", (
                s.Assign(i, n), s.If(s.Binary("<", n, last), (step(n), s.Redo("for.1"))),
            )),)),
        ),
    ),
    "desugar-repeat": (program(s.Repeat((A,), p)), program(s.DoWhile((A,), s.Not(p)))),
    "desugar-do-while": (
        program(s.DoWhile((A,), p)),
        program(s.Labelled("do.1", (s.Block((A,)), s.If(p, (s.Redo("do.1"),))))),
    ),
    "desugar-loop": (program(s.Loop((A,))), program(s.Labelled("loop.1", (A, s.Redo("loop.1"))))),
    "desugar-do-od": (
        program(s.DoOd((s.Guard(p, (A,)), s.Guard(q, (B,))))),
        program(s.Labelled("do.1", (
            s.If(p, (A, s.Redo("do.1")), (s.If(q, (B, s.Redo("do.1"))),)),
        ))),
    ),
    "desugar-select": (
        program(s.Select((s.Guard(p, (A,)),))),
        program(s.If(p, (A,), (s.Trap("no arm to take"),))),
    ),
    "desugar-switch": (
        program(s.Switch(x, (s.CaseLabel(1), A))),
        program(s.Labelled("switch.1", (
            s.Case(x, (s.Arm((1,), (s.Goto("case.1"),)),), (s.Leave("switch.1"),)),
            s.Label("case.1"),
            A,
        ))),
    ),
    "delimit-scopes": (
        program(s.If(p, (s.Declare(X),), (A,))),
        program(s.If(p, (s.Block((s.Declare(X),)),), (A,))),
    ),
    "unique-names": (
        program(s.Block((s.Declare(X, x), s.Eval(x), s.Extern("x"), s.Eval(x))), globals=[X]),
        program(
            s.Block((s.Declare(s.Variable("x.1"), x), s.Eval(s.Var("x.1")), s.Eval(x))),
            globals=[X],
        ),
    ),
    "desugar-strict": (
        program(s.Eval(s.Strict("or", s.Not(p), q))),
        program(s.Eval(s.Binary("|", s.Not(p), s.Binary("!=", q, ZERO)))),
    ),
    "desugar-and-or": (
        program(s.Eval(s.Or(x, s.And(p, q)))),
        program(s.Eval(s.Cond(x, ONE, s.Cond(p, s.Binary("!=", q, ZERO), ZERO)))),
    ),
    "number-scopes": (
        program(s.Block((s.Declare(X),)), s.Block((s.Declare(Y),))),
        program(
            s.Block((s.Declare(X.replace(scope=(0, 1))),)),
            s.Block((s.Declare(Y.replace(scope=(2, 3))),)),
        ),
    ),
    "share-variables": (
        program(s.Declare(X), s.Declare(Y), s.Define(INNER), s.Assign(y, x)),
        program(
            s.Declare(X),
            s.Declare(Y),
            s.Define(INNER.replace(body=(s.Assign(s.Shared("x"), ONE),))),
            s.Assign(y, s.Shared("x")),
        ),
    ),
    "order-checks": (
        program(s.Assign(s.Index("a", (i,)), READ), globals=[TEN]),
        program(s.Assign(t, READ), s.Assign(s.Index("a", (i,)), t), globals=[TEN]),
    ),
    "desugar-subscripts": (
        program(s.Eval(s.Index("a", (TWO, i))), globals=[GRID]),
        program(
            s.Eval(s.Element("a", plus(s.Const(5), minus(s.Checked(i, 1, 5), ONE)))),
            globals=[TEN],
        ),
    ),
    "desugar-initialise": (
        program(s.Initialise("a", ((2, x),))),
        program(s.Assign(s.Element("a", TWO), x)),
    ),
    "desugar-address-of": (
        program(s.Eval(s.AddressOf("g")), globals=[TEN, G]),
        program(s.Eval(s.Const(40)), globals=[TEN, G]),
    ),
    "desugar-deref": (
        program(s.Assign(s.Shared("g"), s.Deref(p)), globals=[TEN, G]),
        program(
            s.Assign(
                s.Word("memory.1", s.Const(40)),
                s.Word("memory.1", s.Checked(p, 0, 40, "address out of range")),
            ),
            globals=[array("memory.1", 44, "byte")],
        ),
    ),
    "desugar-static": (program(s.Static(G), A), program(A, globals=[G])),
    "desugar-initial-values": (
        program(A, globals=[G.replace(initial=((0, 2),))]),
        program(s.Assign(s.Shared("g"), TWO), A, globals=[G]),
    ),
    "desugar-comma": (program(s.Return(s.Comma(x, y))), program(s.Return(s.Seq((s.Eval(x),), y)))),
    "desugar-increment": (
        program(s.Eval(s.Increment(x, 1, postfix=True))),
        program(s.Eval(minus(s.Update("+", x, ONE), ONE))),
    ),
    "desugar-update": (
        program(s.Eval(s.Update("+", x, y))),
        program(s.Eval(s.Store(x, plus(x, y)))),
    ),
    "discard-values": (
        program(s.Eval(s.Cond(p, s.Store(x, y), s.PutChar(y)))),
        program(s.If(p, (s.Assign(x, y),), (s.PrintByte(y),))),
    ),
    "desugar-store": (
        program(s.Return(s.Store(x, y))),
        program(s.Return(s.Seq((s.Assign(x, y),), x))),
    ),
    "desugar-putchar": (
        program(s.Return(s.PutChar(x))),
        program(s.Return(s.Seq((s.PrintByte(x),), s.Binary("&", x, s.Const(255))))),
    ),
    "desugar-printf": (
        program(s.Eval(s.Printf((b"a", "%d", "%c"), (READ, x)))),
        program(s.Assign(t, READ), A, s.PrintNumber(t), s.PrintByte(x)),
    ),
    "widen-scalars": (
        program(s.Declare(X.replace(cell="byte"), y)),
        program(s.Declare(X, s.Binary("&", y, s.Const(255)))),
    ),
    "desugar-declare": (
        program(s.Declare(X), s.Block((s.Declare(Y), s.Declare(TEN)))),
        program(s.Block((s.Assign(y, ZERO), s.Clear("a", ZERO, 10))), variables=[TEN]),
    ),
    "lift-procedures": (
        program(s.Define(s.Procedure("outer", (), (s.Define(INNER), A)))),
        program(procedures=[INNER.replace(level=2), s.Procedure("outer", (), (A,))]),
    ),
    "splice-blocks": (program(s.Block((A, s.Block((B,)))), A), program(A, B, A)),
}  # fmt: skip


@pytest.mark.parametrize("name", [each.name for each in PASSES])
def test_a_pass_applies_its_rule(name):
    before, after = EXAMPLES[name]
    assert PASSES[name](before) == after


def test_a_program_with_no_sugar_comes_out_as_the_very_same_tree():
    plain = program(s.While(p, (s.Assign(x, plus(x, ONE)),)))
    assert PASSES(plain) is plain


def test_a_step_whose_value_is_unused_is_one_assignment():
    assert PASSES(program(s.Eval(s.Increment(i, 1, postfix=True)))) == program(step(i))


def test_a_copy_between_elements_needs_no_temporary():
    copy = program(s.Assign(s.Index("a", (x,)), s.Index("a", (y,))), globals=[TEN])
    assert len(PASSES(copy).main.body) == 1


def test_a_declared_truth_is_not_compared_with_zero():
    both = program(s.Return(s.And(p, q)), globals=[s.Variable("q", "truth")])
    assert PASSES(both).main.body == (s.Return(s.Cond(p, s.Shared("q"), ZERO)),)


def test_a_loop_up_to_the_largest_short_word_is_not_given_one_more_step():
    loop = program(s.ForTo(i, x, s.Const(32767), ()))
    assert PASSES["constant-for"](loop) is loop
