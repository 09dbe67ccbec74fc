import pytest

from stagewise.languages import syntax as s
from stagewise.passes.simplify.case_of_case import case_of_case
from stagewise.passes.simplify.constant_conditions import constant_conditions
from stagewise.passes.simplify.distribute import distribute
from stagewise.passes.simplify.fold import fold
from stagewise.passes.simplify.reassociate import reassociate
from tests.passes.desugar.trees import ONE, READ, TWO, ZERO, A, B, minus, p, plus, program, x, y

THREE, BIG = s.Const(3), s.Const(30_000)


def simplified(by, e, **options):
    return by.configure(**options)(program(s.Eval(e))).main.body[0].value


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (s.Binary("*", plus(ONE, TWO), TWO), s.Const(6)),
        (plus(s.Const(2**31 - 1), ONE), s.Const(-(2**31))),
        (plus(ZERO, x), x),
        (s.Binary("*", x, ZERO), ZERO),
        (s.Binary("<", ONE, x), s.Binary(">", x, ONE)),
        (s.Not(s.Binary("<", x, y)), s.Binary(">=", x, y)),
        (s.Binary("==", s.Not(x), ZERO), s.Binary("!=", x, ZERO)),
        (s.Checked(plus(ONE, ONE), 0, 2), TWO),
    ],
)
def test_what_is_constant_is_folded(before, after):
    assert simplified(fold, before) == after


@pytest.mark.parametrize(
    "e", [s.Binary("/", ONE, ZERO), s.Binary("*", READ, ZERO), s.Checked(THREE, 0, 2)]
)
def test_folding_keeps_a_trap_or_a_read(e):
    assert simplified(fold, e) == e


def test_folding_makes_no_constant_that_a_short_word_cannot_hold():
    assert simplified(fold, plus(BIG, BIG), arithmetic="trap16") == plus(BIG, BIG)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (plus(plus(ONE, x), TWO), plus(x, THREE)),
        (minus(plus(x, ONE), plus(y, THREE)), minus(minus(x, y), TWO)),
        (minus(THREE, plus(x, ONE)), minus(TWO, x)),
        (plus(minus(ONE, x), TWO), minus(THREE, x)),
        (s.Binary("*", TWO, s.Binary("*", x, THREE)), s.Binary("*", x, s.Const(6))),
    ],
)
def test_constants_move_outward_until_they_meet(before, after):
    assert simplified(reassociate, before) == after


@pytest.mark.parametrize("e", [plus(minus(x, BIG), y), plus(plus(x, BIG), BIG)])
def test_reassociating_adds_no_overflow(e):
    assert simplified(reassociate, e, arithmetic="trap16") == e


def test_a_constant_condition_leaves_its_arm():
    before = program(s.If(s.Cond(ONE, ZERO, p), (A,), (B,)), s.While(ZERO, (A,)))
    assert constant_conditions(before) == program(B)


def test_a_constant_with_no_arm_traps():
    before = program(s.Case(TWO, (s.Arm((1,), (A,)),), None))
    assert constant_conditions(before) == program(s.Trap("no arm to take"))


def test_an_arm_that_holds_a_label_stays():
    before = program(s.Goto("in"), s.If(ZERO, (s.Label("in"), A)))
    assert constant_conditions(before) is before


def test_an_assignment_moves_into_the_arms():
    before = program(s.Assign(x, s.Cond(p, y, ONE)))
    assert distribute(before) == program(s.If(p, (s.Assign(x, y),), (s.Assign(x, ONE),)))


def test_an_assignment_stays_where_the_test_can_change_its_cell():
    store = s.Assign(s.Element("a", s.Shared("g")), s.Cond(s.Call("f", ()), x, y))
    names = s.Variable("g"), s.Variable("a", bounds=((0, 1),))
    before = program(store, globals=names, procedures=[s.Procedure("f", (), ())])
    assert distribute(before) is before


def test_a_case_of_a_case_is_one_case():
    inner = s.CaseValue(x, tuple(s.ValueArm((k,), v) for k, v in enumerate([ONE, TWO, ONE])), THREE)
    before = program(s.Case(inner, (s.Arm((1,), (A,)), s.Arm((2,), (B,))), None))
    arms = s.Arm((0, 2), (A,)), s.Arm((1,), (B,))
    assert case_of_case(before) == program(s.Case(x, arms, (s.Trap("no arm to take"),)))
