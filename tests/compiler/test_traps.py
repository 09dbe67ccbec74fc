"""A trap has the kind and line that the definition gives it, however the program is compiled."""

import pytest

from stagewise.compiler import compile, execute, interpret, read
from stagewise.compiler.choices import LEVELS
from stagewise.languages.outcome import ADDRESS, DIVISION, NO_ARM, SUBSCRIPT, TOO_DEEP
from tests.targets import EVERY_TARGET

# The body of a Toy procedure, where i is large and z is 0; then its trap, and the line of that.
TRAPS = {
    "a store is checked after its value": ("A[i] :=\n B[i]", SUBSCRIPT, 2),
    "so is a store to an address": ("A[0] := 1; *i :=\n *i", ADDRESS, 2),
    "a second load relies on the first check": ("print A[i] +\n A[i]", SUBSCRIPT, 1),
    "a stored load relies on it too": ("A[i] := A[i] + 1", SUBSCRIPT, 1),
    "a division in place": ("i :=\n i / z; print i", DIVISION, 2),
    "a case with a value": ("return\n case z of 1: 2; 3: 4 end", NO_ARM, 2),
}


def ending(outcome):
    return outcome.trap, outcome.line


@pytest.mark.parametrize("target", EVERY_TARGET)
@pytest.mark.parametrize("case", TRAPS)
def test_a_trap_has_one_kind_and_one_line(case, target):
    body, *expected = TRAPS[case]
    if target == "csc488" and ADDRESS in expected:
        pytest.skip("the machine has no byte addresses")
    program = read(f"proc p(i, z) begin {body} end; call p(readnumb(), readnumb())", "toy")
    stdin = "3000 0" if target == "csc488" else "300000000 0"
    compiled = [execute(compile(program, target, level), stdin) for level in LEVELS]
    assert {*map(ending, [interpret(program, stdin), *compiled])} == {(*expected,)}


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_stack_full_of_arrays_traps_on_the_line_of_the_call(target):
    text = "int f(int n) {\n int a[4000];\n return f(n) + a[n];\n}\nint main(void) { return f(0); }"
    assert ending(execute(compile(read(text, "c"), target))) == (TOO_DEEP, 3)
