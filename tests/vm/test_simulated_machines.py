"""What the stack VM and SF4 both promise, of the fast machine and the plain one alike."""

import pytest
from hypothesis import given, settings

from stagewise import LimitError, Meter, Span
from stagewise.compiler import execute
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.outcome import DIVISION, NO_ARM, NOT_A_NUMBER, SUBSCRIPT, TOO_DEEP
from stagewise.passes.sf4.assemble import assemble as assemble_sf4
from stagewise.passes.sf4.sethi_ullman import sethi_ullman
from stagewise.passes.sf4.stack_expressions import stack_expressions
from stagewise.passes.vm.assemble import assemble as assemble_vm
from stagewise.passes.vm.stack_code import stack_code
from tests.passes.building import plus, procedure
from tests.passes.vm.flat import A, B, G, loops, program, seen

BACK_ENDS = {
    "vm": stack_code >> assemble_vm,
    "sf4-stack": stack_expressions >> assemble_sf4,
    "sf4-1": sethi_ullman.configure(registers=1) >> assemble_sf4,
    "sf4-2": sethi_ullman.configure(registers=2) >> assemble_sf4,
}
each_back_end = pytest.mark.parametrize("back_end", BACK_ENDS.values(), ids=BACK_ENDS)


def run(back_end, source, stdin=""):
    """The outcome, once the two machines agree on it down to the counts."""
    lower, assemble = back_end
    code = lower(source)
    outcome = execute(assemble(code), stdin)
    assert seen(outcome) == seen(lower.target.interpreter(code, stdin))
    return outcome


@settings(max_examples=60)
@given(loops())
def test_generated_loops_keep_their_meaning_and_their_counts(source):
    want = Flat.interpreter(source, "some input")
    for back_end in BACK_ENDS.values():
        got = run(back_end, source, "some input")
        assert (got, got.trap) == (want, want.trap)


@each_back_end
@pytest.mark.parametrize(
    ("failing", "kind"),
    [
        (s.Eval(s.Binary("%", A, s.Binary("-", A, s.Const(40)), span=Span(7, 1))), DIVISION),
        (s.Eval(s.Checked(A, 1, 39, span=Span(7, 1))), SUBSCRIPT),
        (s.Eval(s.ReadNumber(span=Span(7, 1))), NOT_A_NUMBER),
        (s.Trap(NO_ARM, span=Span(7, 1)), NO_ARM),
    ],
)
def test_a_trap_in_a_hot_loop_has_its_kind_its_line_and_exact_counts(back_end, failing, kind):
    source = program(s.Label("top"), s.Assign(A, plus(A, 1)), failing, s.Goto("top"))
    outcome = run(back_end, source, "1 " * 40)
    assert (outcome.trap, outcome.line) == (kind, 7)


def counting_down(name, parameters, otherwise):
    return procedure(
        name, parameters, s.Branch(">", A, s.FALSE, "more"), s.Return(B), s.Label("more"), otherwise
    )


@each_back_end
def test_calls_nest_ten_thousand_deep_however_many_their_arguments(back_end):
    rest = (s.Const(1),) * 39
    f = counting_down("f", 40, s.Return(plus(s.Call("f", (plus(A, -1), *rest)), 1)))
    source = program(s.PrintNumber(s.Call("f", (s.Const(10_000), *rest))), procedures=[f])
    assert execute(back_end(source)).stdout == "10001"


@each_back_end
def test_endless_recursion_traps_at_the_call(back_end):
    f = procedure("f", 0, s.Return(s.Call("f", (), span=Span(3, 1))))
    outcome = run(back_end, program(s.Eval(s.Call("f", ())), procedures=[f]))
    assert (outcome.trap, outcome.line) == (TOO_DEEP, 3)


@each_back_end
@pytest.mark.parametrize("others", [0, 1, 30])
def test_tail_calls_take_no_depth_whatever_their_numbers_of_arguments(back_end, others):
    padding = (s.FALSE,) * others
    f = counting_down("f", 2, s.TailCall("g", (plus(A, -1), plus(B, 3), *padding)))
    g = counting_down("g", 2 + others, s.TailCall("f", (plus(A, -1), plus(B, -1))))

    def source(trips):
        return program(s.PrintNumber(s.Call("f", (s.Const(trips), s.FALSE))), procedures=[f, g])

    assert run(back_end, source(100)).stdout == "100"
    assert execute(back_end(source(70_000))).stdout == "70000"


@each_back_end
def test_a_tail_call_of_itself_swaps_its_arguments_and_clears_its_other_slots(back_end):
    local = s.Slot(2)
    f = procedure(
        "f",
        2,
        s.PrintNumber(s.Binary("+", A, local)),
        s.Assign(local, s.Const(5)),
        s.Branch("==", A, s.Const(2), "end"),
        s.TailCall("f", (B, A)),
        s.Label("end"),
        s.Return(s.Const(300)),
    )
    outcome = run(back_end, program(s.TailCall("f", (s.Const(1), s.Const(2))), procedures=[f]))
    assert (outcome.stdout, outcome.exit_code) == ("12", 300 - 256)


@each_back_end
@pytest.mark.parametrize("constants", [(-2, 0, 1), (LARGEST - 1, LARGEST), (SMALLEST, LARGEST), ()])
def test_a_jump_table_finds_each_constant_and_nothing_else(back_end, constants):
    for subject in (SMALLEST, -3, -2, -1, 1, 2, LARGEST):
        table = s.JumpTable(s.Const(subject), tuple((n, "yes") for n in constants), "no")
        source = program(table, s.Label("yes"), s.Return(s.TRUE), s.Label("no"))
        assert run(back_end, source).exit_code == (subject in constants)


@each_back_end
def test_a_large_array_is_cleared_only_where_asked(back_end):
    last = (1 << 24) - 1
    cells = [s.Element("big", s.Const(n)) for n in (last - 2, last - 1, last)]
    source = program(
        *[s.Assign(cell, s.Const(7)) for cell in cells],
        s.Clear("big", s.Const(last - 1), 1),
        *map(s.PrintNumber, cells),
        variables=(s.Variable("big", "word", ((0, last),)),),
    )
    assert run(back_end, source).stdout == "707"


@each_back_end
def test_an_expression_may_nest_ten_thousand_deep(back_end):
    e = G
    for n in range(10_000):
        e = s.Binary("-", G, e) if n % 4 else plus(e, 1)
    source = program(s.Assign(G, s.Const(9)), s.PrintNumber(e))
    assert execute(back_end(source)) == Flat.interpreter(source)


@each_back_end
def test_jumps_find_their_way_among_thousands_of_labels(back_end):
    body = [s.Goto("1499")]
    for n in range(1500):
        body += [s.Label(str(n)), s.Assign(A, plus(A, n)), s.Goto(str(n - 1))]
    outcome = run(back_end, program(*body, s.Label("-1"), s.PrintNumber(A)))
    assert (outcome.stdout, outcome.counts["jumps"]) == (str(sum(range(1500))), 1501)


@each_back_end
def test_a_limit_on_steps_is_exact(back_end):
    source = program(s.Label("top"), s.Assign(A, plus(A, 1)), s.Branch("<", A, s.Const(99), "top"))
    artifact, meter = back_end(source), Meter()
    back_end[0].target.interpreter(back_end[0](source), "", meter)
    assert execute(artifact, steps=meter.used).counts["instructions"] == meter.used
    with pytest.raises(LimitError):
        execute(artifact, steps=meter.used - 1)


@each_back_end
@pytest.mark.parametrize("limit", [{"steps": 1000}, {"seconds": 0.01}])
@pytest.mark.parametrize("again", [s.Goto("top"), s.JumpTable(A, (), "top"), s.TailCall("f", ())])
def test_every_endless_loop_meets_the_limit(back_end, limit, again):
    source = program(s.Eval(s.Call("f", ())), procedures=[procedure("f", 0, s.Label("top"), again)])
    with pytest.raises(LimitError):
        execute(back_end(source), **limit)
