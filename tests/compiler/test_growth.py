"""A procedure with n variables and n ways out gets code for each, not for each pair."""

import pytest

from stagewise.compiler import compile, execute, pipeline, read
from stagewise.languages import syntax as s
from tests.targets import EVERY_TARGET


def each(count, text):
    return " ".join(text.format(k=k) for k in range(1, count + 1))


def tail_calls(count):
    """Each trip must find a 0 where the one before left a 1."""
    arms = each(count, "if x = {k} then put v{k} + v1 v1 := 1 result f(x - 1) fi")
    body = f"{each(count, 'var v{k} : integer')} {arms}"
    return read(f"{{ func f(x : integer) : integer {{ {body} result 7 }} put f(3) }}", "csc488")


def returns(count):
    """A nested routine sets every variable, so each call saves them all and restores them."""
    variables = each(count, "var v{k} : integer")
    nested = f"proc set() {{ {each(count, 'v{k} := x')} }}"
    arms = each(count, "if x = {k} then p(x - 1) put v{k} return fi")
    return read(f"{{ proc p(x : integer) {{ {variables} {nested} set() {arms} }} p(3) }}", "csc488")


@pytest.mark.parametrize("shape", [tail_calls, returns])
def test_ten_times_the_source_is_about_ten_times_the_code(shape):
    flatten = pipeline("vm", 1).until("globalise-variables")
    small, large = (len([*flatten(shape(count)).walk(s.Stmt)]) for count in (6, 60))
    assert large < 11 * small


@pytest.mark.parametrize("target", EVERY_TARGET)
@pytest.mark.parametrize(("shape", "output"), [(tail_calls, "0007"), (returns, "123")])
def test_every_way_out_runs_the_shared_code(shape, output, target):
    assert execute(compile(shape(6), target, 1)).stdout == output
