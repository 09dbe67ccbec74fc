import pytest

from stagewise.compiler import execute, interpret, pipeline, read
from stagewise.languages import syntax as s
from stagewise.languages.interpreter import interpret as run
from stagewise.passes.wasm.split_procedures import split_procedures
from tests.passes.wasm.flat import BACK_END, program, tangle

A, B = s.PrintText(b"a"), s.PrintText(b"b")


def test_a_procedure_that_fits_is_left_alone():
    tree = program(A, B)
    assert split_procedures(tree) is tree


def test_a_long_procedure_becomes_parts_that_it_calls():
    after = split_procedures.configure(most=60)(program(A, A, A, B, B, B))
    texts = [[each.text for each in part.walk(s.PrintText)] for part in after.procedures]
    assert texts == [[b"a"] * 3, [b"b"] * 3]
    assert [call.name for call in after.main.walk(s.Call)] == [p.name for p in after.procedures]


def test_tangled_jumps_between_parts_keep_the_outcome_and_the_line_of_a_trap():
    for seed in range(40):
        tree = tangle(seed)
        want = run(tree, " -17xyz")
        passes = BACK_END.configure("split-procedures", most=20 + 15 * seed)
        got = execute(passes(tree), " -17xyz")
        assert (got, got.trap, got.line) == (want, want.trap, want.line), seed


@pytest.mark.parametrize("level", [0, 2])
def test_each_call_of_a_split_procedure_keeps_its_own_slots(level):
    text = """int f(int n) { int a = n * 3, b; if (n < 2) return n;
        b = f(n - 1); a += f(n - 2); return a + b - n * 3; }
    int main(void) { return f(12); }"""
    source = read(text, "c")
    passes = pipeline("wasm", level).configure("split-procedures", most=40)
    assert execute(passes(source)) == interpret(source)
    assert interpret(source).exit_code == 144
