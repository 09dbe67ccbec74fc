from pathlib import Path

import pytest
from hypothesis import given, settings

from stagewise.compiler import check, execute, interpret, read
from stagewise.testing import programs
from tests.examples.test_programs import FOLDER, each_program, load
from tests.targets import recipe

PLUGINS = Path(__file__).parents[2] / "examples/plugins"


def unrolling(factor, target="vm", level=1):
    plugins = (str(PLUGINS / "unroll.py"),)
    return recipe(
        target, level, "b", plugins=plugins, settings=(f"unroll.factor={factor}",)
    ).build()


BY_THREE = unrolling(3)


def is_unrolled(text, language="while"):
    steps = {step.by.name: step for step in BY_THREE.steps(read(text, language))}
    return steps["unroll"].after != steps["unroll"].before


def test_a_loop_that_is_unrolled_by_four_takes_about_a_quarter_of_the_jumps():
    program = read("for i := 1 upto 400 do sum += i; write sum", "while")
    plain, unrolled = execute(unrolling(1)(program)), execute(unrolling(4)(program))
    assert plain.stdout == unrolled.stdout == "80200\n"
    assert plain.counts["jumps"] >= 399
    assert unrolled.counts["jumps"] <= 104


def test_a_built_in_pass_improves_the_body_while_it_carries_the_loop():
    tree = BY_THREE.until("fold")(read("for i := 1 upto 9 do write 6 * 7", "while"))
    text = BY_THREE["fold"].target.unparse(tree)
    assert "(Counted" in text
    assert "(Const 42)" in text


@pytest.mark.parametrize("op", ["<", "<="])
@pytest.mark.parametrize("bound", [-3, 0, 1, 5, 6, 7])
def test_the_trips_that_are_left_over_still_run(op, bound):
    text = f"read n; i := -4; while i {op} n do {{ write i; i += 1 }}; write i"
    assert is_unrolled(text)
    assert check(read(text, "while"), BY_THREE, str(bound)).ok


@pytest.mark.parametrize(("target", "least"), [("vm", -(2**31)), ("csc488", -32767)])
def test_a_bound_near_the_least_word_does_not_overflow(target, least):
    program = read("read n; for i := n upto n + 1 do write i", "while")
    outcome = execute(unrolling(4, target)(program), str(least))
    assert outcome == interpret(program, str(least))


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("for i := 1 upto 9 do i += 2", "while"),
        ("n := 9; for i := 1 upto n do n -= 1", "while"),
        ("i := 1; while i < 9 - i do i += 1", "while"),
        ("new(a[1]); a[0] := 9; for i := 1 upto a[0] do a[0] -= 1", "while"),
        ("proc p n := n - 1; n := 9; while i < n do begin call p; i := i + 1 end", "toy"),
        ("goto in; while i < 9 do begin in: print i; i := i + 1 end", "toy"),
    ],
)
def test_a_loop_whose_trips_cannot_be_counted_is_left_alone(text, language):
    assert not is_unrolled(text, language)


@each_program
def test_unrolling_keeps_the_output_of_each_example(path):
    program, stdin, expected = load(path)
    assert execute(unrolling(5, "wasm", 2)(program), stdin) == expected


@settings(max_examples=15, derandomize=True, deadline=None)
@given(programs())
def test_unrolling_keeps_the_meaning_after_every_pass(program):
    assert check(program, BY_THREE).status != "wrong"


def test_without_registers_sf4_does_the_same_in_more_instructions():
    program, stdin, expected = load(FOLDER / "euler.while")
    usual = recipe("sf4", 1)
    stack = usual._replace(plugins=(str(PLUGINS / "no_registers.py"),))
    fast, slow = (execute(each.build()(program), stdin) for each in (usual, stack))
    assert fast == slow == expected
    assert fast.counts["instructions"] < slow.counts["instructions"]
