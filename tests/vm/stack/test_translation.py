import pytest
from hypothesis import given
from hypothesis import strategies as st

from stagewise.compiler import execute
from stagewise.languages.operators import BINARY, wrap
from stagewise.languages.targets.vm import instructions as i
from stagewise.vm.expressions import Value, binary, constant, word
from tests.passes.vm.flat import words


def run(*code):
    main = i.Routine("main", 0, 1, (*code, i.Return()))
    return execute(i.Bytecode(i.StackProgram((), (i.Array("a", 4, 2),), (main,))))


operators = st.sampled_from([op for op in BINARY if op not in "/%"])


@given(words, st.lists(st.tuples(operators, words, words)))
def test_a_chain_that_wraps_late_stays_in_its_range_and_gives_the_same_word(start, chain):
    value, want = Value(f"({start})"), start
    for op, operand, choice in chain[:12]:
        other = constant(operand) if choice & 2 else Value(f"({operand})")
        swapped = choice & 1
        value = binary(op, other, value) if swapped else binary(op, value, other)
        want = BINARY[op](operand, want) if swapped else BINARY[op](want, operand)
        got = eval(value.text)
        assert value.low <= got <= value.high
        assert wrap(got) == eval(word(value).text) == want


def test_a_value_on_the_stack_is_not_changed_by_a_later_store():
    assert run(i.Load(0), i.Push(5), i.Store(0), i.Load(0), i.Binary("+")).exit_code == 5


@pytest.mark.parametrize("index", [-1, 2])
def test_an_element_outside_its_array_traps_though_no_check_asks(index):
    outcome = run(i.Push(index), i.LoadElement("a"))
    assert (outcome.trap, outcome.counts["instructions"]) == ("subscript out of range", 2)
