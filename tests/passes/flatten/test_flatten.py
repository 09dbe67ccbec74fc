import pytest

from stagewise import Pipeline
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.passes import order
from stagewise.passes.config import Config
from stagewise.passes.flatten._stages import Cleared
from stagewise.passes.flatten.clear_variables import clear_variables
from stagewise.passes.flatten.globalise_variables import globalise_variables
from stagewise.passes.flatten.save_scalars import save_scalars
from stagewise.passes.flatten.stack_arrays import stack_arrays
from tests.passes.desugar.trees import ONE, ZERO, array, minus, program

FLATTEN = Pipeline(*order.passes(Config("vm", 0, "b"), "flatten"))
V, v, n, spare = s.Variable("v"), s.Shared("v"), s.Slot(0), s.Slot(1)


def calling(*body, variables, argument=0, globals=()):
    f = s.Procedure("f", (s.Variable("n"),), body, variables=tuple(variables))
    return program(s.Return(s.Call("f", (s.Const(argument),))), procedures=[f], globals=globals)


def countdown(depth, *recursion):
    """Calls itself `depth` times, and each call must find its array cleared."""
    cell = s.Element("a", ONE)
    return calling(
        s.Branch("!=", cell, ZERO, "end"),
        s.Assign(cell, ONE),
        s.Branch("==", n, ZERO, "end"),
        *recursion,
        s.Label("end"),
        s.Return(n),
        variables=[array("a", 2)],
        argument=depth,
    )


def test_a_procedure_zeroes_what_it_does_not_set_at_once():
    body, variables = (s.Assign(v, n), s.Return()), [V, array("a", 2)]
    after = calling(s.Clear("a", ZERO, 2), *body, variables=variables)
    assert clear_variables(calling(*body, variables=variables)) == after


def test_a_recursive_procedure_restores_its_scalar_after_the_operands_of_a_tail_call():
    before = calling(s.Assign(v, n), s.TailCall("f", (v,)), variables=[V])
    argument = s.Slot(2)
    body = s.Assign(spare, v), s.Assign(v, n), s.Assign(argument, v), s.Assign(v, spare)
    after = calling(*body, s.TailCall("f", (argument,)), variables=[], globals=[V])
    assert save_scalars(before) == after


def test_the_variables_of_other_procedures_become_globals():
    body = s.Assign(v, n), s.Return(v)
    before = calling(*body, variables=[V])
    assert save_scalars(before) is before
    assert globalise_variables(before) == calling(*body, variables=[], globals=[V])


def test_an_array_of_a_recursive_procedure_lies_at_its_base_in_the_stack():
    [f] = stack_arrays(clear_variables(countdown(1, s.TailCall("f", (n,))))).procedures
    assert f.variables == ()
    assert set(f.walk(s.Element)) == {s.Element("stack.1", s.Binary("+", spare, ONE))}


def test_calls_with_arrays_nest_ten_thousand_deep():
    deep = countdown(10_000, s.Return(s.Call("f", (minus(n, ONE),))))
    outcome = Flat.interpreter(FLATTEN(deep))
    assert (outcome.exit_code, outcome.trap) == (0, None)


def test_a_full_stack_traps_but_a_tail_call_takes_none_of_it():
    small, less = FLATTEN.configure("stack-arrays", depth=5), (minus(n, ONE),)
    nested = Flat.interpreter(small(countdown(5, s.Return(s.Call("f", less)))))
    assert nested.trap == "calls nested too deep"
    assert Flat.interpreter(small(countdown(50, s.TailCall("f", less)))).exit_code == 0


def test_a_machine_with_a_display_needs_no_flattening():
    assert order.passes(Config("csc488", 2, "b"), "flatten") == []


@pytest.mark.parametrize(
    ("body", "cleared"),
    [
        ((s.Assign(v, n), s.Return(v)), True),
        ((s.Label("L"), s.Branch("==", n, ONE, "L"), s.Assign(v, n), s.Return(v)), True),
        ((s.Assign(v, v), s.Return()), False),
        ((s.Branch("==", n, ZERO, "L"), s.Assign(v, n), s.Label("L"), s.Return(v)), False),
        ((s.Eval(s.Call("peek", ())), s.Assign(v, n), s.Return()), False),
        ((s.Assign(v, n), s.TailCall("peek", ())), True),
    ],
)
def test_a_variable_is_cleared_if_every_way_sets_it_before_it_is_read(body, cleared):
    tree, peek = calling(*body, variables=[V]), s.Procedure("peek", (), (s.Return(v),))
    assert (tree.replace(procedures=(*tree.procedures, peek)) in Cleared) == cleared
