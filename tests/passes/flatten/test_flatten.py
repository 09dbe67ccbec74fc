import pytest

from stagewise import Pipeline
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.linear import Linear
from stagewise.passes import order
from stagewise.passes.config import Config
from stagewise.passes.flatten._stages import Cleared
from stagewise.passes.flatten.clear_variables import clear_variables
from stagewise.passes.flatten.globalise_variables import globalise_variables
from stagewise.passes.flatten.save_scalars import save_scalars
from stagewise.passes.flatten.stack_arrays import stack_arrays
from tests.passes.texts import assert_keeps, assert_rewrites, parsed, sides

FLATTEN = Pipeline(*order.passes(Config("vm", 0, "b"), "flatten"))
IN_F = "proc f(n):\n{}\nprogram:\n    return f(0)"


def countdown(depth, recursion):
    """Calls itself `depth` times, and each call must find its array cleared."""
    return Linear.parse(f"""
        proc f(n):
            local a[0..1]
            if $a[1] != 0 goto end
            $a[1] = 1
            if n@0 == 0 goto end
            {recursion}
          end:
            return n@0
        program:
            return f({depth})
    """)


def test_a_procedure_zeroes_what_it_does_not_set_at_once():
    example = """
        local v        =>  local v
        local a[0..1]      local a[0..1]
                           clear a[0], 2
        $v = n@0           $v = n@0
        return             return
    """
    assert_rewrites(clear_variables, example, within=IN_F)


def test_a_recursive_procedure_restores_its_scalar_after_the_operands_of_a_tail_call():
    example = """
        proc f(n):           =>  global v
            local v              proc f(n):
                                     @1 = $v
            $v = n@0                 $v = n@0
                                     @2 = $v
                                     $v = @1
            tail_call f($v)          tail_call f(@2)
        program:                 program:
            return f(0)              return f(0)
    """
    assert_rewrites(save_scalars, example)


def test_the_variables_of_other_procedures_become_globals():
    example = """
        proc f(n):       =>  global v
            local v          proc f(n):
            $v = n@0             $v = n@0
            return $v            return $v
        program:             program:
            return f(0)          return f(0)
    """
    assert_keeps(save_scalars, sides(example)[0])
    assert_rewrites(globalise_variables, example)


def test_an_array_of_a_recursive_procedure_lies_at_its_base_in_the_stack():
    [f] = stack_arrays(clear_variables(countdown(1, "tail_call f(n@0)"))).procedures
    assert f.variables == ()
    assert set(f.walk(s.Element)) == {s.Element("stack.1", s.Binary("+", s.Slot(1), s.Const(1)))}


def test_calls_with_arrays_nest_ten_thousand_deep():
    deep = countdown(10_000, "return f(n@0 - 1)")
    outcome = Flat.interpreter(FLATTEN(deep))
    assert (outcome.exit_code, outcome.trap) == (0, None)


def test_a_full_stack_traps_but_a_tail_call_takes_none_of_it():
    small = FLATTEN.configure("stack-arrays", depth=5)
    nested = Flat.interpreter(small(countdown(5, "return f(n@0 - 1)")))
    assert nested.trap == "calls nested too deep"
    assert Flat.interpreter(small(countdown(50, "tail_call f(n@0 - 1)"))).exit_code == 0


def test_a_machine_with_a_display_needs_no_flattening():
    assert order.passes(Config("csc488", 2, "b"), "flatten") == []


@pytest.mark.parametrize(
    ("body", "cleared"),
    [
        ("$v = n@0; return $v", True),
        ("L: if n@0 == 1 goto L; $v = n@0; return $v", True),
        ("$v = $v; return", False),
        ("if n@0 == 0 goto L; $v = n@0; L: return $v", False),
        ("peek(); $v = n@0; return", False),
        ("$v = n@0; tail_call peek()", True),
    ],
)
def test_a_variable_is_cleared_if_every_way_sets_it_before_it_is_read(body, cleared):
    within = "proc f(n):\n{}\nproc peek():\n    return $v\nprogram:\n    return f(0)"
    assert (parsed(Linear, f"local v; {body}", within) in Cleared) == cleared
