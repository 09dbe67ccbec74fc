"""Every stage of every pipeline has a notation that reads back."""

from pathlib import Path

import pytest
from hypothesis import given, settings

from stagewise.compiler import TargetError, pipeline, read
from stagewise.compiler.description import built_in
from stagewise.compiler.targets import TARGETS
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.flat import Flat
from stagewise.languages.surface import Surface
from stagewise.testing import programs

PROGRAMS = Path(__file__).parents[2] / "examples/programs"
SOURCES = [each for each in sorted(PROGRAMS.iterdir()) if each.suffix in built_in.suffixes()]


def example(path):
    return read(path.read_text("utf-8"), built_in.suffixes()[path.suffix])


def assert_reads_back(program, passes):
    trees = [(passes[0].source, program)]
    try:
        for step in passes.steps(program):
            trees += [(step.by.target, step.after)] * (step.after is not step.before)
    except TargetError:  # the CSC488 machine refuses some
        pass
    for stage, tree in trees:
        text = stage.show(tree)
        assert "\\(" not in text.replace("\\\\", ""), stage
        assert stage.parse(text) == tree, stage


@pytest.mark.parametrize("target", TARGETS)
def test_every_production_of_every_stage_has_a_form(target):
    for stage in {each.target for each in pipeline(target)}:
        assert set(stage.productions) <= stage.notation._forms.keys(), stage


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", ["quicksort.c", "hanoi.488", "roman.toy", "collatz.while"])
def test_an_example_reads_back_after_every_pass(name, target):
    assert_reads_back(example(PROGRAMS / name), pipeline(target))


@pytest.mark.parametrize(("target", "level"), [(t, n % 3) for n, t in enumerate(TARGETS)])
def test_a_generated_program_reads_back_after_every_pass(target, level):
    @settings(max_examples=6)
    @given(programs(small=target == "csc488"))
    def law(program):
        assert_reads_back(program, pipeline(target, level))

    law()


@pytest.mark.parametrize("stage", [Core, Flat])
def test_the_text_has_under_half_the_characters_of_format_1(stage):
    trees = [pipeline("vm").until(stage)(example(path)) for path in SOURCES]
    shown, named = ("".join(map(write, trees)).split() for write in (stage.show, stage.unparse))
    assert len("".join(shown)) < len("".join(named)) / 2


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (s.Binary("+", s.Var("n"), s.Shared("n")), "n + $n"),
        (s.Binary("-", s.Const(-1), s.Unary("-", s.Const(1))), "-1 - -(1)"),
        (s.Binary("==", s.Binary("&", s.Var("x"), s.TRUE), s.FALSE), "(x & 1) == 0"),
        (s.Binary("<<", s.Var("x"), s.Binary("+", s.Var("y"), s.TRUE)), "x << y + 1"),
        (s.Cond(s.Var("if"), s.Var("a b"), s.Cond(s.TRUE, s.TRUE, s.FALSE)),
         '"if" ? "a b" : 1 ? 1 : 0'),
        (s.Increment(s.Deref(s.Var("p")), 1, True), "(*p)++"),
        (s.Slot(1, name="n"), "n@1"),
    ],
)  # fmt: skip
def test_expressions_are_written_as_in_c(expression, text):
    assert Surface.show(expression) == text


def test_a_slot_keeps_its_name_outside_equality_and_format_1():
    tree = pipeline("vm", 0).until(Flat)(read("n := 3 * n + 1", "while"))
    assert "n@0 = 3 * n@0 + 1" in Flat.show(tree)
    assert Flat.show(Flat.parse(Flat.show(tree))) == Flat.show(tree)
    assert Flat.parse(Flat.unparse(tree)) == tree
    assert "(Assign (Slot 0) " in Flat.unparse(tree)
