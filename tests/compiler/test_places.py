"""Where a user's pass may stand among the built-in ones, and which of those can be left out."""

import pytest

from stagewise import SchemaError, rewrite, transform
from stagewise.compiler import check, execute, interpret, pipeline, read
from stagewise.compiler.targets import TARGETS
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.linear import Linear
from stagewise.languages.surface import Surface
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.stages import Instructions

# Without these the code is worse, a late trap has no line, or the engine refuses a huge procedure.
NEEDLESS = {"number-scopes", "discard-values", "page-lines", "split-procedures"}

PROGRAM = read(
    """
    #include <stdio.h>
    int down(int n) { int a[2] = {0}; a[n & 1] = n; return n ? down(n - 1) + a[n & 1] : 0; }
    int main(void) { for (int i = 0; i < 3; i++) printf("%d", down(i)); }
    """,
    "c",
)


@pytest.mark.parametrize("target", TARGETS)
def test_a_pass_that_a_later_one_needs_cannot_be_left_out(target):
    passes = pipeline(target)
    for each in [*passes][1:-1]:
        if each.name in NEEDLESS:
            assert check(PROGRAM, passes.without(each.name)).ok
        elif not each.optional:
            with pytest.raises(SchemaError, match="cannot follow"):
                passes.without(each.name)


@rewrite(Linear, Linear)
def enter_loops_sideways(procedure: s.Procedure):
    never = s.Branch("<", s.TRUE, s.FALSE, "side")
    *body, last = procedure.body
    jumps = [n for n, stmt in enumerate(body) if isinstance(stmt, s.Branch | s.Goto)]
    at = jumps[-1] if jumps else 0
    return procedure.replace(body=(never, *body[:at], s.Label("side"), *body[at:], last))


@rewrite(Linear, Linear)
def add_a_fresh_zero(procedure: s.Procedure):
    """Sound, since each call has its own variable, which starts at 0."""
    zero = s.Shared(f"zero of {procedure.name}")
    tell = s.Branch("==", zero, s.FALSE, "zero"), s.PrintNumber(zero), s.Label("zero")
    return procedure.replace(
        variables=(*procedure.variables, s.Variable(zero.name)),
        body=(*tell, s.Assign(zero, s.TRUE), *procedure.body),
    )


@pytest.mark.parametrize("target", ["vm", "wasm", "sf4", "csc488"])
@pytest.mark.parametrize("level", [0, 2])
def test_a_sound_pass_placed_by_its_stage_keeps_the_meaning(target, level):
    passes = pipeline(target, level).insert_after(Linear, add_a_fresh_zero)
    passes = passes.insert_after(Linear if target == "csc488" else Flat, enter_loops_sideways)
    assert execute(passes(PROGRAM)) == interpret(PROGRAM)


def test_a_pass_placed_by_name_is_held_to_what_stands_there():
    passes = pipeline("wasm").insert_after("make-reducible", enter_loops_sideways)
    with pytest.raises(SchemaError, match=r"output of enter-loops-sideways.*one entry"):
        passes(PROGRAM)


def test_a_replacement_that_knows_only_the_public_stage_is_held_to_the_promise():
    @transform(Linear, Linear)
    def nothing(program):
        return program

    passes = pipeline("vm").replace("stack-arrays", nothing)
    assert execute(passes(read("write 5"))).stdout == "5\n"
    with pytest.raises(SchemaError, match=r"output of nothing.*no recursive procedure has an"):
        passes(PROGRAM)


def test_a_pass_that_makes_a_module_invalid_is_blamed_though_the_code_never_runs():
    @rewrite(Instructions, Instructions)
    def spoil(f: w.Function):
        return f.replace(body=(w.Const(0), w.If((w.Op("drop"),)), *f.body))

    passes = pipeline("wasm").insert_after("select-instructions", spoil)
    assert check(read("write 5"), passes).blamed == "spoil"


def test_a_stage_of_a_user_may_go_beyond_the_invariants_on_names():
    Calls = Flat.extend("Calls", remove=[s.PrintNumber])

    @rewrite(Flat, Calls)
    def call_runtime(stmt: s.PrintNumber):
        return s.Eval(s.Call("print_int", (stmt.value,)))

    passes = pipeline("vm").until(Flat) >> call_runtime
    assert Calls <= Flat
    assert passes(read("write 5")).contains(s.Call)
    with pytest.raises(SchemaError, match=r"output of call-runtime.*no procedure 'print_int'"):
        (passes >> pipeline("vm").since("stack-code"))(read("write 5"))


@pytest.mark.parametrize("place", ["clear-variables", "save-scalars"])
def test_a_pass_to_a_stage_of_a_user_may_stand_among_the_later_stages(place):
    @transform(Linear, Linear.extend("Mine", invariants={"it ends": lambda p: bool(p.main.body)}))
    def mine(program):
        return program

    passes = pipeline("vm").insert_after(place, mine)
    assert execute(passes(PROGRAM)) == interpret(PROGRAM)


def test_no_invariant_depends_on_the_lines_of_a_dump():
    long = "a_long_name_that_makes_the_dump_wrap"
    text = f"int {long}[2]; int main(void) {{ int i = 1; {long}[i] = {long}[i] + {long}[i]; }}"
    for step in pipeline("jvm").until("zero-locals").steps(read(text, "c")):
        stage = step.by.target
        assert stage.parse("\n" * 40_000 + stage.unparse(step.after)) == step.after


def test_a_pass_whose_tree_makes_a_built_in_one_fail_is_blamed():
    @rewrite(Surface, Surface)
    def drop_arguments(e: s.Printf):
        return s.Cond(s.TRUE, e, e.replace(args=()))

    verdict = check(PROGRAM, drop_arguments >> pipeline("vm"))
    assert (verdict.blamed, verdict.suspects[-1]) == ("drop-arguments", "desugar-printf")


def test_a_wrong_pass_on_a_linked_module_is_blamed_alone():
    @rewrite(Instructions, Instructions)
    def misprint(number: w.Const):
        return w.Const(78) if number.value == 77 else number

    verdict = check(read("write 77"), pipeline("wasm").insert_before("assemble", misprint))
    assert (verdict.suspects, verdict.actual.stdout) == (("misprint",), "78\n")


def test_a_pass_far_from_its_place_is_refused_with_one_short_cause():
    passes = pipeline("vm")
    cause = r"does not lie within Linear, since it has (\w+, ){3}\w+ and \d+ more$"
    with pytest.raises(SchemaError, match=cause):
        passes["desugar-break"] >> passes["share-slots"]
