import pytest
from hypothesis import HealthCheck, assume, given, settings

from stagewise.compiler import pipeline
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.testing import programs
from tests.passes.control import generated
from tests.passes.control.flaws import wasted_jumps
from tests.passes.control.listing import code, core, lowering

ALONE = lowering("b", 1).until("b-scheme")


@pytest.mark.parametrize("passes", [lowering("b", 0), ALONE], ids=["as written", "rotated"])
def test_the_b_scheme_alone_wastes_no_jump(passes):
    for seed in range(250):
        assert not wasted_jumps(passes(generated.program(seed))), seed


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(programs())
def test_the_b_scheme_wastes_no_jump_in_a_source_program_without_goto(program):
    assume(not program.contains((s.Goto, s.Switch)))
    assert not wasted_jumps(pipeline("vm", level=1).until("b-scheme")(program))


def test_with_labels_only_the_same_programs_waste_jumps_of_all_three_kinds():
    lowered = [lowering("b-labels")(generated.program(seed)) for seed in range(30)]
    assert len(set().union(*map(wasted_jumps, lowered))) == 3


def test_a_conditional_in_a_loop_has_two_conditional_and_two_unconditional_jumps():
    assert code("while a do if b then print 1 else print 2; print 3") == (
        "L1: if a@0 == 0 goto L3; if b@1 == 0 goto L2; print 1; goto L1; L2: print 2; goto L1; "
        "L3: print 3; return"
    )


def test_the_condition_itself_takes_a_leave():
    assert code("x: begin if a orelse b then leave x; print 1 end; print 2") == (
        "if a@0 != 0 goto L1; if b@1 != 0 goto L1; print 1; L1: print 2; return"
    )


def test_an_exit_at_the_end_of_a_loop_becomes_the_branch_back():
    assert code("loop print 1; exit if a end; print 2") == (
        "L1: print 1; if a@0 == 0 goto L1; print 2; return"
    )


def test_the_last_statement_of_each_arm_returns_by_itself():
    assert code("if a then print 1 else print 2") == (
        "if a@0 == 0 goto L1; print 1; return; L1: print 2; return"
    )


def test_a_label_at_the_end_of_a_loop_denotes_the_top_of_the_loop():
    assert code("while a do begin if b then goto l; print 1; l: end; print 2") == (
        "L1: if a@0 == 0 goto L2; if b@1 != 0 goto L1; print 1; goto L1; L2: print 2; return"
    )


def test_a_condition_that_decides_nothing_is_still_evaluated():
    assert code("if a / b then skip; print 1") == "a@0 / b@1; print 1; return"


def test_a_dead_arm_goes_unless_a_goto_enters_it():
    dead = "if false then case a of 1, 2: print 1; otherwise print 2 end; print 3"
    assert code(dead) == "print 3; return"
    assert code("if true then goto l else l: print 1") == "goto L1; L1: print 1; return"


def test_an_empty_loop_jumps_to_itself():
    assert code("while true do skip") == code("l: goto l") == "L1: goto L1"


def tail_calls(source, passes=ALONE):
    program = passes(core(source))
    return [(p.name, call.name) for p in program.procedures for call in p.walk(s.TailCall)]


def test_a_returned_call_is_a_jump_from_level_1():
    source = "proc p return q(); proc q return 5; print p()"
    assert tail_calls(source) == [("p", "q")]
    assert tail_calls(source, lowering("b", 0)) == []


def test_a_last_call_is_a_jump_if_the_callee_gives_0_or_nothing_looks():
    assert tail_calls("proc p call q; proc q print 5; print p()") == [("p", "q")]
    assert tail_calls("proc p call q; proc q return 5; call p") == [("p", "q")]


def test_a_last_call_does_not_hand_up_a_result_where_0_is_expected():
    source = "proc p call q; proc q call r; proc r return 5; print p()"
    assert tail_calls(source) == [("p", "q")]
    assert Linear.interpreter(ALONE(core(source)), "").stdout == "0"


def test_neither_main_nor_a_procedure_with_variables_gives_up_its_frame():
    program = Core.parse("""
        proc outer():
            local v
            $v = 1
            return inner()
        proc inner() level 2:
            return $v
        program:
            return outer()
    """)
    assert not ALONE(program).contains(s.TailCall)
