"""The passes from Core to Loopless, but for `lower-case`."""

import pytest

from stagewise import SchemaError
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.hoisted import Hoisted
from stagewise.languages.loopless import Loopless
from stagewise.languages.tested import Tested as TestsOnly
from stagewise.passes.control.assign_slots import assign_slots
from stagewise.passes.control.generate_labels import generate_labels
from stagewise.passes.control.hoist_sequences import hoist_sequences
from stagewise.passes.control.lower_conditional_values import lower_conditional_values
from stagewise.passes.control.rotate_loops import rotate_loops
from tests.passes.texts import assert_keeps, assert_rewrites, parsed, sides


def test_a_conditional_value_becomes_a_statement_on_a_temporary():
    example = """
        print p ? x : y  =>  print (run:
                                 if p:
                                     t.1 = x
                                 else:
                                     t.1 = y
                             give t.1)
    """
    assert_rewrites(lower_conditional_values, example)


def test_a_returned_conditional_needs_no_temporary():
    example = """
        return p ? x : y  =>  if p:
                                  return x
                              else:
                                  return y
    """
    assert_rewrites(lower_conditional_values, example)


def test_a_test_keeps_its_conditional_and_loses_its_comparison_with_0():
    example = """
        if (p ? x : y) != 0:  =>  if p ? x : y:
            print y                   print y
    """
    assert_keeps(lower_conditional_values, sides(example)[1])
    assert_rewrites(lower_conditional_values, example)


def test_an_operand_is_spilled_only_if_a_hoisted_statement_could_show_the_order():
    unaffected = """
        print y + (run:  =>  x = 1
            x = 1            print y + p
        give p)
    """
    spilled = """
        print x + (run:  =>  t.1 = x
            x = 1            x = 1
        give p)              print t.1 + p
    """
    assert_rewrites(hoist_sequences, unaffected)
    assert_rewrites(hoist_sequences, spilled)


def test_statements_stay_in_the_test_of_a_loop():
    example = """
        while !(run:  =>  while (run:
            x = 1             x = 1
        give p):          give !p):
    """
    assert_rewrites(hoist_sequences, example)


def test_a_chain_of_assignments_of_any_length_keeps_its_order():
    value = x = s.Var("x")
    for _ in range(200):
        value = s.Seq((s.Assign(x, s.Binary("+", value, s.TRUE)),), x)
    program = s.Program((), (), s.main_program(s.PrintNumber(value)))
    assert Hoisted.interpreter(hoist_sequences(program), "").stdout == "200"


def test_a_rotated_loop_tests_at_the_bottom():
    example = """
        while p:     =>  if p:
            print y          block loop.1:
                                 print y
                                 if p:
                                     redo loop.1
    """
    assert_rewrites(rotate_loops, example)


def test_a_test_that_is_large_or_holds_a_label_is_not_copied():
    assert_keeps(rotate_loops.configure(largest_test=2), "while x < y:")
    assert_keeps(rotate_loops, "while (run:\n    block l:\ngive p):")


def test_slots_go_to_the_parameters_and_then_in_order_of_first_appearance():
    example = """
        proc f(p):     =>  proc f(p):
            y = x + p          y@1 = x@2 + p@0
        program:           program:
            x = 1              x@0 = 1
    """
    assert_rewrites(assign_slots, example)


def test_a_loop_becomes_a_labelled_statement_that_is_redone():
    example = """
        while @0:       =>  block loop.1:
            print b"x"          if @0:
                                    print b"x"
                                    redo loop.1
    """
    assert_rewrites(generate_labels, example)


def test_a_labelled_statement_that_a_goto_names_gets_a_label_before_it():
    example = """
        block l:     =>  l:
            leave l        block l.1:
        goto l                 leave l.1
                           goto l
    """
    assert_rewrites(generate_labels, example)


@pytest.mark.parametrize(
    ("stage", "tree", "complaint"),
    [
        (TestsOnly, parsed(Core, "if -(p ? x : y):"), "a conditional stands only in a test"),
        (Hoisted, parsed(Core, "print (run:\ngive x)"), "a sequence stands only in a test"),
        (Loopless, parsed(Core, "block l:\n    goto l"), "no goto names a labelled statement"),
    ],
)
def test_each_stage_checks_what_it_promises(stage, tree, complaint):
    with pytest.raises(SchemaError, match=complaint):
        stage.validate(tree)
