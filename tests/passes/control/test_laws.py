"""What holds of the whole phase, for every program."""

import pytest

from stagewise import Meter
from stagewise.compiler import pipeline
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from tests.passes.control import generated
from tests.passes.control.listing import SCHEMES, STRATEGIES, core, lowering

OPTIONAL = [each.name for each in lowering(level=1) if each.optional]


def keeps_the_meaning(passes, count):
    for program, outcome in generated.ending(120)[:count]:
        assert Linear.interpreter(passes(program), "", Meter(steps=100_000)) == outcome


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_keeps_the_meaning_at_every_level(scheme, level):
    keeps_the_meaning(lowering(scheme, level), 120 if scheme == "b" else 60)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_way_of_case_keeps_the_meaning(strategy):
    keeps_the_meaning(lowering().configure("lower-case", strategy=strategy), 40)


@pytest.mark.parametrize("skipped", OPTIONAL)
def test_any_optimisation_may_be_skipped(skipped):
    keeps_the_meaning(lowering("r", 1).without(skipped), 20)


def test_every_stage_on_the_way_has_the_same_meaning():
    for program, outcome in generated.ending(120)[:20]:
        for step in lowering(level=1).steps(program):
            assert step.by.target.interpreter(step.after, "") == outcome, step.by.name


def test_the_default_pipeline_for_the_vm_has_the_documented_passes_in_order():
    names = [
        "desugar-and-or",
        "assign-slots",
        "generate-labels",
        "b-scheme",
        "thread-jumps",
        "assemble",
    ]
    assert [each.name for each in pipeline("vm") if each.name in names] == names


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_branch_keeps_the_line_of_its_test_and_a_jump_has_a_line(scheme):
    program = core("x := 0;\nwhile x < 3 do\n  if x > 1\n  then print x\n  else x := x + 1")
    main = lowering(scheme)(program).main
    assert [branch.span.line for branch in main.walk(s.Branch)] == [2, 3]
    assert {jump.span.line for jump in main.walk(s.Goto)} <= {2, 3, 4, 5}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_deep_nesting_and_long_chains_are_lowered(scheme):
    x = s.Var("x")
    test, body = s.Not(x), (s.PrintNumber(x),)
    for _ in range(1500):
        test, body = s.Cond(test, s.Not(x), s.FALSE), (s.If(s.Not(x), body),)
    program = s.Program((), (), s.main_program(s.If(test, body)))
    assert Core.interpreter(lowering(scheme)(program), "").stdout == "0"
