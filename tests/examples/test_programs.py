from pathlib import Path

import pytest

from stagewise.compiler import Outcome, compile, execute, read
from stagewise.compiler.sources import LANGUAGES
from tests.targets import language_of

FOLDER = Path(__file__).parents[2] / "examples/programs"
PROGRAMS = [path for path in sorted(FOLDER.iterdir()) if language_of(path)]
each_program = pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)


def load(path):
    """The program, its input, and the outcome that it should have."""
    given = path.with_suffix(".in")
    return (
        read(path.read_text(), language_of(path)),
        given.read_text() if given.exists() else "",
        Outcome(path.with_suffix(".out").read_text(), 0, None),
    )


def test_every_language_has_several_programs():
    languages = [language_of(path) for path in PROGRAMS]
    assert all(languages.count(each) >= 4 for each in LANGUAGES)


@each_program
@pytest.mark.parametrize(("target", "level"), [("vm", 0), ("sf4", 1), ("wasm", 2)])
def test_a_program_prints_what_it_should(path, target, level):
    program, stdin, expected = load(path)
    assert execute(compile(program, target, level), stdin) == expected
