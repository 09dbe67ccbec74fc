import pytest

from tests.passes.control.flaws import TO_A_JUMP, wasted_jumps
from tests.passes.control.listing import code, core, lowering


def test_the_naive_scheme_makes_each_condition_a_value_and_compares_it_with_0():
    assert code("if a < b andalso c then print 1; print 2", lowering("naive")) == (
        "if a@0 < b@1 == 0 goto L1; @5 = c@2 != 0; goto L2; L1: @5 = 0; L2: if @5 == 0 goto L3; "
        "print 1; L3: print 2; return"
    )


def test_the_r_scheme_negates_the_branch_of_an_if_and_of_a_while():
    assert code("if a < b then print 1 else print 2", lowering("r")) == (
        "if a@0 >= b@1 goto L1; print 1; goto L2; L1: print 2; L2: return"
    )
    assert code("while a <= 10 do a := a + 1", lowering("r")) == (
        "L1: if a@0 > 10 goto L2; a@0 = a@0 + 1; goto L1; L2: return"
    )


@pytest.mark.parametrize("scheme", ["r", "b-labels", "b"])
def test_a_connective_costs_one_branch_an_operand_and_nothing_more(scheme):
    assert code("if a andalso (b orelse not c < d) then print 1; print 2", lowering(scheme)) == (
        "if a@0 == 0 goto L2; if b@1 != 0 goto L1; if c@2 < d@3 goto L2; "
        "L1: print 1; L2: print 2; return"
    )


def test_the_r_scheme_makes_a_jump_to_a_jump_that_the_b_scheme_avoids():
    program = core("if (if a then b orelse c else d) then print 1; print 2")
    assert wasted_jumps(lowering("r")(program)) == {TO_A_JUMP}
    assert wasted_jumps(lowering("b-labels")(program)) == set()
