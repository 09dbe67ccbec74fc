from random import Random

import pytest

from stagewise import SourceError
from stagewise.compiler import built_in
from stagewise.compiler.sketches import THEMES, Sketches, _read
from stagewise.compiler.sketches.writer import Sketcher
from stagewise.languages.surface import Surface
from stagewise.tools.checking.hints import Hints


@pytest.mark.parametrize("theme", [*THEMES, "hazards"])
def test_the_reader_takes_nearly_every_sketch(theme):
    refused = []
    for seed in range(100):
        sketcher = Sketcher(Random(seed), Hints(), False, ())
        try:
            _read("\n".join([*sketcher.procedures(theme)][::-1]), sketcher.size, sketcher.random)
        except SourceError as error:
            refused.append(error)
    assert len(refused) <= 3


@pytest.mark.parametrize("theme", THEMES)
def test_a_completed_sketch_is_a_valid_program_that_can_be_shown_as_c(theme):
    sketches = Sketches(theme, small=False)
    for random in map(Random, range(25)):
        program = sketches.completed(sketches.fresh(random, Hints())[0], random)
        Surface.validate(program), built_in.validate(program)
        stdin = next(sketches.inputs(program, random, ()))
        source, _ = next(sketches.rewritings(program, stdin))
        assert built_in.read(built_in.show(source, "c"), "c") in Surface
