import pytest
from hypothesis import given, settings

from stagewise.compiler import check, compile, execute, interpret, pipeline
from stagewise.compiler.choices import LEVELS, SCHEMES
from stagewise.compiler.description import INPUT
from stagewise.testing import programs
from tests.targets import EVERY_TARGET


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("target", EVERY_TARGET)
def test_compiling_keeps_the_meaning(target, level):
    @settings(max_examples=10 if target == "jvm" else 40)
    @given(programs(small=target == "csc488"))
    def law(program):
        assert execute(compile(program, target, level), INPUT) == interpret(program, INPUT)

    law()


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_nested_routines_keep_their_meaning_after_every_pass(target):
    @settings(max_examples=10)
    @given(programs("csc488", small=True))
    def law(program):
        verdict = check(program, pipeline(target), INPUT)
        assert (verdict.status, verdict.unchecked) == ("ok", ()), str(verdict)

    law()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_keeps_the_meaning_after_every_pass(scheme):
    @settings(max_examples=25)
    @given(programs())
    def law(program):
        verdict = check(program, pipeline("vm", 1, scheme), INPUT)
        assert verdict.ok, str(verdict)

    law()
