import pytest

from stagewise.passes.simplify.case_of_case import case_of_case
from stagewise.passes.simplify.constant_conditions import constant_conditions
from stagewise.passes.simplify.distribute import distribute
from stagewise.passes.simplify.fold import fold
from stagewise.passes.simplify.mask_remainders import mask_remainders
from stagewise.passes.simplify.reassociate import reassociate
from tests.passes.texts import assert_keeps, assert_rewrites


@pytest.mark.parametrize(
    "example",
    [
        "(1 + 2) * 2         =>  6",
        "2147483647 + 1      =>  -2147483648",
        "0 + x               =>  x",
        "x * 0               =>  0",
        "1 < x               =>  x > 1",
        "!(x < y)            =>  x >= y",
        "!x == 0             =>  x != 0",
        "check(1 + 1, 0..2)  =>  2",
    ],
)
def test_what_is_constant_is_folded(example):
    assert_rewrites(fold, example)


@pytest.mark.parametrize("e", ["1 / 0", "read_number() * 0", "check(3, 0..2)"])
def test_folding_keeps_a_trap_or_a_read(e):
    assert_keeps(fold, e)


def test_folding_makes_no_constant_that_a_short_word_cannot_hold():
    assert_keeps(fold.configure(arithmetic="trap16"), "30000 + 30000")


@pytest.mark.parametrize(
    "example",
    [
        "(1 + x) + 2        =>  x + 3",
        "(x + 1) - (y + 3)  =>  (x - y) - 2",
        "3 - (x + 1)        =>  2 - x",
        "(1 - x) + 2        =>  3 - x",
        "2 * (x * 3)        =>  x * 6",
    ],
)
def test_constants_move_outward_until_they_meet(example):
    assert_rewrites(reassociate, example)


@pytest.mark.parametrize("e", ["(x - 30000) + y", "(x + 30000) + 30000"])
def test_reassociating_adds_no_overflow(e):
    assert_keeps(reassociate.configure(arithmetic="trap16"), e)


def test_a_test_for_a_multiple_of_a_power_of_two_is_a_mask():
    assert_rewrites(mask_remainders, "(x % 8 == 0) + !(x % 2)  =>  ((x & 7) == 0) + !(x & 1)")
    assert_keeps(mask_remainders, "(x % 6 == 0) + (x % 2 == 1)")


def test_a_constant_condition_leaves_its_arm():
    example = """
        if 1 ? 0 : p:   =>  print b"b"
            print b"a"
        else:
            print b"b"
        while 0:
            print b"a"
    """
    assert_rewrites(constant_conditions, example)


def test_a_constant_with_no_arm_traps():
    example = """
        cases 2:            =>  trap "no arm to take"
            1:
                print b"a"
    """
    assert_rewrites(constant_conditions, example)


def test_an_arm_that_holds_a_label_stays():
    text = """
        goto in
        if 0:
          in:
            print b"a"
    """
    assert_keeps(constant_conditions, text)


def test_an_assignment_moves_into_the_arms():
    example = """
        x = p ? y : 1  =>  if p:
                               x = y
                           else:
                               x = 1
    """
    assert_rewrites(distribute, example)


def test_an_assignment_stays_where_the_test_can_change_its_cell():
    text = """
        global g
        global a[0..1]
        proc f():
        program:
            $a[$g] = f() ? x : y
    """
    assert_keeps(distribute, text)


def test_a_case_of_a_case_is_one_case():
    example = """
        cases match(x) {when 0: 1 when 1: 2 when 2: 1 else: 3}:  =>  cases x:
            1:                                                           0, 2:
                print b"a"                                                   print b"a"
            2:                                                           1:
                print b"b"                                                   print b"b"
                                                                         else:
                                                                             trap "no arm to take"
    """
    assert_rewrites(case_of_case, example)
