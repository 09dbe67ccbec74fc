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

x, SHOW, END = s.Slot(0), s.PrintText(b"x"), s.Return()
A, B, C = s.Label("a"), s.Label("b"), s.Label("c")


def main(*body):
    return s.Program((), (), s.main_program(*body))


def branch(label, op="<", left=x):
    return s.Branch(op, left, s.TRUE, label)


def test_a_jump_to_a_jump_goes_to_the_end_of_the_chain():
    def jumping(first, second):
        table = s.JumpTable(x, ((0, first),), second)
        return main(branch(first), table, A, s.Goto(second), B, s.Goto("c"), C, SHOW, END)

    assert thread_jumps(jumping("a", "b")) == jumping("c", "c")


def test_a_jump_to_a_return_returns():
    assert thread_jumps(main(s.Goto("a"), SHOW, A, END)) == main(END, SHOW, A, END)


def test_a_cycle_of_jumps_stays_a_cycle():
    assert thread_jumps(main(A, s.Goto("b"), B, s.Goto("a"))) == main(
        A, s.Goto("b"), B, s.Goto("b")
    )


def test_a_loop_that_only_reaches_itself_is_removed():
    before = main(s.Goto("b"), A, SHOW, s.Goto("a"), B, END)
    assert remove_unreachable_code(before) == main(s.Goto("b"), B, END)


def test_a_label_that_no_jump_names_is_removed():
    assert remove_unused_labels(main(A, B, branch("b"), END)) == main(B, branch("b"), END)


def test_a_jump_to_the_next_instruction_goes_but_its_operands_are_still_evaluated():
    read = s.ReadNumber()
    before = main(branch("b", left=read), branch("a"), s.Goto("b"), A, B, END)
    assert fall_through(before) == main(s.Eval(s.Binary("<", read, s.TRUE)), A, B, END)


def test_a_branch_over_a_jump_is_inverted_unless_something_else_leads_to_that_jump():
    rest = A, SHOW, B, END
    assert fall_through(main(branch("a"), s.Goto("b"), *rest)) == main(branch("b", ">="), *rest)
    entered = main(branch("c"), branch("a"), C, s.Goto("b"), *rest)
    assert fall_through(entered) is entered


def test_the_optimisations_return_the_very_same_tree_when_nothing_is_left_to_do():
    passes = lowering("r", 1)
    done = passes(core("proc p(n) while n > 0 do n := n - 1; call p(3)"))
    assert passes.since("thread-jumps")(done) is done


def test_the_arguments_of_a_self_tail_call_are_assigned_in_parallel():
    assert code("return f(b, a, c, d + 1, a)", lowering("b", 1)) == (
        "L1: f := b; b := a; d := d + 1; e := a; a := f; goto L1"
    )


def test_only_a_slot_that_could_be_read_before_it_is_set_starts_again_at_0():
    set_first, maybe_set = s.Slot(1), s.Slot(2)
    body = (
        *(s.Assign(set_first, x), branch("a"), s.Assign(maybe_set, x), A),
        s.PrintNumber(s.Binary("+", set_first, maybe_set)),
    )

    def program(*statements):
        f = s.Procedure("f", (s.Variable("x"),), statements)
        return s.Program((), (f,), s.main_program(END))

    assert loop_tail_calls(program(*body, s.TailCall("f", (x,)))) == program(
        s.Label("again.1"), *body, s.Assign(maybe_set, s.FALSE), s.Goto("again.1")
    )


def test_a_procedure_s_own_variables_start_again_at_0():
    v, cell = s.Shared("v"), s.Element("A", s.TRUE)
    body = (
        *(s.PrintNumber(v), s.PrintNumber(cell), s.Assign(v, s.TRUE), s.Assign(cell, s.TRUE)),
        *(branch("a"), s.Return(s.Call("f", (s.FALSE,))), A, END),
    )
    variables = s.Variable("v"), s.Variable("A", bounds=((0, 1),))
    f = s.Procedure("f", (s.Variable("x"),), body, variables=variables)
    looped = loop_tail_calls(s.Program((), (f,), s.main_program(s.Return(s.Call("f", (s.TRUE,))))))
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
