"""The optimisations of Linear."""

import pytest

from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.control.fall_through import fall_through
from stagewise.passes.control.loop_tail_calls import loop_tail_calls
from stagewise.passes.control.remove_unreachable_code import remove_unreachable_code
from stagewise.passes.control.remove_unused_labels import remove_unused_labels
from stagewise.passes.control.thread_jumps import thread_jumps
from tests.passes.control.listing import SCHEMES, code, core, lowering
from tests.passes.texts import assert_keeps, assert_rewrites, parsed


def test_a_jump_to_a_jump_goes_to_the_end_of_the_chain():
    example = """
        if @0 < 1 goto a        =>  if @0 < 1 goto c
        goto {0: a}[@0] else b      goto {0: c}[@0] else c
        a: goto b                   a: goto c
        b: goto c                   b: goto c
        c: print b"x"; return       c: print b"x"; return
    """
    assert_rewrites(thread_jumps, example)


def test_a_jump_to_a_return_returns():
    example = 'goto a; print b"x"; a: return  =>  return; print b"x"; a: return'
    assert_rewrites(thread_jumps, example)


def test_a_cycle_of_jumps_stays_a_cycle():
    assert_rewrites(thread_jumps, "a: goto b; b: goto a  =>  a: goto b; b: goto b")


def test_a_loop_that_only_reaches_itself_is_removed():
    example = 'goto b; a: print b"x"; goto a; b: return  =>  goto b; b: return'
    assert_rewrites(remove_unreachable_code, example)


def test_a_label_that_no_jump_names_is_removed():
    example = "a: b: if @0 < 1 goto b; return  =>  b: if @0 < 1 goto b; return"
    assert_rewrites(remove_unused_labels, example)


def test_a_jump_to_the_next_instruction_goes_but_its_operands_are_still_evaluated():
    example = """
        if read_number() < 1 goto b  =>  read_number() < 1
        if @0 < 1 goto a
        goto b
        a: b: return                     a: b: return
    """
    assert_rewrites(fall_through, example)


def test_a_branch_over_a_jump_is_inverted_unless_something_else_leads_to_that_jump():
    rest = 'a: print b"x"; b: return'
    assert_rewrites(fall_through, f"if @0 < 1 goto a; goto b; {rest} => if @0 >= 1 goto b; {rest}")
    assert_keeps(fall_through, f"if @0 < 1 goto c; if @0 < 1 goto a; c: goto b; {rest}")


def test_the_optimisations_return_the_very_same_tree_when_nothing_is_left_to_do():
    passes = lowering("r", 1)
    done = passes(core("proc p(n) while n > 0 do n := n - 1; call p(3)"))
    assert passes.since("thread-jumps")(done) is done


def test_the_arguments_of_a_self_tail_call_are_assigned_in_parallel():
    assert code("return f(b, a, c, d + 1, a)", lowering("b", 1)) == (
        "L1: @5 = b@1; b@1 = a@0; d@3 = d@3 + 1; e@4 = a@0; a@0 = @5; goto L1"
    )


def test_only_a_slot_that_could_be_read_before_it_is_set_starts_again_at_0():
    example = """
          @1 = x@0           =>  again.1:
          if x@0 < 1 goto a        @1 = x@0
          @2 = x@0                 if x@0 < 1 goto a
        a:                         @2 = x@0
          print @1 + @2          a:
          tail_call f(x@0)         print @1 + @2
                                   @2 = 0
                                   goto again.1
    """
    assert_rewrites(loop_tail_calls, example, within="proc f(x):\n{}\nprogram:\n    return")


def test_a_procedure_s_own_variables_start_again_at_0():
    text = """
        local v; local A[0..1]
        print $v; print $A[1]
        $v = 1; $A[1] = 1
        if x@0 < 1 goto a
        return f(0)
        a: return
    """
    looped = loop_tail_calls(parsed(Linear, text, "proc f(x):\n{}\nprogram:\n    return f(1)"))
    assert not looped.procedures[0].contains(s.Call)
    assert Linear.interpreter(looped, "").stdout == "0000"


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_self_tail_call_takes_no_depth_with_any_scheme(scheme):
    program = core("proc p(n) if n > 0 then call p(n - 1) else print n; call p(30000)")
    assert Linear.interpreter(lowering(scheme, 0)(program), "").trap == "calls nested too deep"
    assert Linear.interpreter(lowering(scheme, 1)(program), "").stdout == "0"


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_last_call_whose_result_would_show_stays_a_call(scheme):
    program = core("proc p(n) if n > 0 then call p(n - 1) else return 5; print p(2)")
    assert Linear.interpreter(lowering(scheme, 1)(program), "").stdout == "0"
