"""The passes from Core to Loopless, but for `lower-case`."""

import pytest

from stagewise import SchemaError
from stagewise.languages import syntax as s
from stagewise.languages.hoisted import Hoisted
from stagewise.languages.loopless import Loopless
from stagewise.languages.tested import Tested as TestsOnly
from stagewise.passes.control.assign_slots import assign_slots
from stagewise.passes.control.generate_labels import generate_labels
from stagewise.passes.control.hoist_sequences import hoist_sequences
from stagewise.passes.control.lower_conditional_values import lower_conditional_values
from stagewise.passes.control.rotate_loops import rotate_loops

p, x, y, t = s.Var("p"), s.Var("x"), s.Var("y"), s.Var("t.1")
SHOW, SET_X = s.PrintNumber(y), s.Assign(x, s.TRUE)


def main(*body):
    return s.Program((), (), s.main_program(*body))


def test_a_conditional_value_becomes_a_statement_on_a_temporary():
    choice = s.If(p, (s.Assign(t, x),), (s.Assign(t, y),))
    assert lower_conditional_values(main(s.PrintNumber(s.Cond(p, x, y)))) == main(
        s.PrintNumber(s.Seq((choice,), t))
    )


def test_a_returned_conditional_needs_no_temporary():
    assert lower_conditional_values(main(s.Return(s.Cond(p, x, y)))) == main(
        s.If(p, (s.Return(x),), (s.Return(y),))
    )


def test_a_test_keeps_its_conditional_and_loses_its_comparison_with_0():
    plain = main(s.If(s.Cond(p, x, y), (SHOW,)))
    compared = main(s.If(s.Binary("!=", s.Cond(p, x, y), s.FALSE), (SHOW,)))
    assert lower_conditional_values(plain) is plain
    assert lower_conditional_values(compared) == plain


def test_an_operand_is_spilled_only_if_a_hoisted_statement_could_show_the_order():
    def adding(operand):
        return main(s.PrintNumber(s.Binary("+", operand, s.Seq((SET_X,), p))))

    assert hoist_sequences(adding(y)) == main(SET_X, s.PrintNumber(s.Binary("+", y, p)))
    assert hoist_sequences(adding(x)) == main(
        s.Assign(t, x), SET_X, s.PrintNumber(s.Binary("+", t, p))
    )


def test_statements_stay_in_the_test_of_a_loop():
    loop = main(s.While(s.Not(s.Seq((SET_X,), p)), ()))
    assert hoist_sequences(loop) == main(s.While(s.Seq((SET_X,), s.Not(p)), ()))


def test_a_chain_of_assignments_of_any_length_keeps_its_order():
    value = x
    for _ in range(200):
        value = s.Seq((s.Assign(x, s.Binary("+", value, s.TRUE)),), x)
    assert Hoisted.interpreter(hoist_sequences(main(s.PrintNumber(value))), "").stdout == "200"


def test_a_rotated_loop_tests_at_the_bottom():
    trip = s.Labelled("loop.1", (SHOW, s.If(p, (s.Redo("loop.1"),))))
    assert rotate_loops(main(s.While(p, (SHOW,)))) == main(s.If(p, (trip,)))


def test_a_test_that_is_large_or_holds_a_label_is_not_copied():
    large = main(s.While(s.Binary("<", x, y), ()))
    labelled = main(s.While(s.Seq((s.Labelled("l", ()),), p), ()))
    assert rotate_loops.configure(largest_test=2)(large) is large
    assert rotate_loops(labelled) is labelled


def test_slots_go_to_the_parameters_and_then_in_order_of_first_appearance():
    f = s.Procedure("f", (s.Variable("p"),), (s.Assign(y, s.Binary("+", x, p)),))
    program = assign_slots(s.Program((), (f,), s.main_program(SET_X)))
    assert [slot.index for slot in program.walk(s.Slot)] == [1, 2, 0, 0]


def test_a_loop_becomes_a_labelled_statement_that_is_redone():
    test, show = s.Slot(0), s.PrintText(b"x")
    assert generate_labels(main(s.While(test, (show,)))) == main(
        s.Labelled("loop.1", (s.If(test, (show, s.Redo("loop.1"))),))
    )


def test_a_labelled_statement_that_a_goto_names_gets_a_label_before_it():
    assert generate_labels(main(s.Labelled("l", (s.Leave("l"),)), s.Goto("l"))) == main(
        s.Label("l"), s.Labelled("l.1", (s.Leave("l.1"),)), s.Goto("l")
    )


@pytest.mark.parametrize(
    ("stage", "stmt", "complaint"),
    [
        (TestsOnly, s.If(s.Unary("-", s.Cond(p, x, y)), ()), "a conditional stands only in a test"),
        (Hoisted, s.PrintNumber(s.Seq((), x)), "a sequence stands only in a test"),
        (Loopless, s.Labelled("l", (s.Goto("l"),)), "no goto names a labelled statement"),
    ],
)
def test_each_stage_checks_what_it_promises(stage, stmt, complaint):
    with pytest.raises(SchemaError, match=complaint):
        stage.validate(main(stmt))
