import pytest

from stagewise.compiler import interpret, read
from stagewise.compiler.description import INPUT
from stagewise.compiler.writers import WRITERS, write_program
from stagewise.languages.surface import Surface
from stagewise.languages.syntax import Const


def sample(language, count, small=False):
    return [read(write_program(language, seed, 16, small), language) for seed in range(count)]


def test_generated_programs_use_every_surface_construct():
    programs = [program for language in WRITERS for program in sample(language, 170)]
    assert {type(node) for each in programs for node in each.walk()} == set(Surface.productions)


@pytest.mark.parametrize("language", WRITERS)
def test_generated_programs_end_and_most_do_not_trap(language):
    outcomes = [interpret(program, INPUT, steps=100_000) for program in sample(language, 90)]
    assert sum(outcome.trap is None for outcome in outcomes) >= 60  # the rate is 75 to 85%


@pytest.mark.parametrize("language", WRITERS)
def test_small_programs_have_only_constants_that_fit_16_bits(language):
    constants = [n.value for each in sample(language, 20, small=True) for n in each.walk(Const)]
    assert max(map(abs, constants)) <= 32767
