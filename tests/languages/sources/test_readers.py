"""What holds of WHILE, Toy and CSC488 alike."""

import random
import re

import pytest

from stagewise.compiler import SourceError, interpret, read
from stagewise.compiler.sources import show
from stagewise.languages.surface import Surface
from stagewise.text import decode
from tests.languages.sources.samples import SAMPLES, STDIN, printed, refusal

each_language = pytest.mark.parametrize("language", SAMPLES)
WRITE = {"while": "write {}", "toy": "print {}", "csc488": "{{put  {}}}"}


@each_language
def test_the_sample_prints_what_it_should(language):
    text, output = SAMPLES[language]
    assert printed(text, language, STDIN) == output


@each_language
def test_every_node_has_a_span(language):
    assert all(node.span for node in read(SAMPLES[language][0], language).walk())


@each_language
def test_a_trap_is_on_the_line_of_its_operator(language):
    assert interpret(read(WRITE[language].format("1\r\n+ 2\r/ 0\n"), language)).line == 3


@each_language
@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        ("\u201chi\u201d", 'U+201C LEFT DOUBLE QUOTATION MARK; write " instead'),
        ("\u00a01", "U+00A0 NO-BREAK SPACE; write a plain space instead"),
        ("\u22121", "U+2212 MINUS SIGN; write - instead"),
        ("\ufb01", "U+FB01 LATIN SMALL LIGATURE FI; write fi instead"),
        ("\u0663", "U+0663 ARABIC-INDIC DIGIT THREE"),
        ("\0", "U+0000"),
        ("$", "'$'"),
    ],
)
def test_a_stray_character_is_named(language, pasted, message):
    error = refusal(WRITE[language].format(pasted), language)
    assert error == f"1:7: unexpected character {message}"


@each_language
def test_a_string_is_written_in_utf_8(language):
    assert printed(WRITE[language].format('"\u00e9"'), language).rstrip() == "\u00e9"
    assert "1:8: U+DC80 is not a character" in refusal(WRITE[language].format('"\udc80"'), language)


@each_language
def test_a_numeral_of_any_length_is_read_or_refused_briefly(language):
    assert printed(WRITE[language].format("0" * 9000 + "7"), language).rstrip() == "7"
    error = refusal(WRITE[language].format("7" * 9000), language)
    assert "too large" in error and len(error) < 120


def mutants(text, count):
    """The text with a few bytes or words changed."""
    rng = random.Random(1)
    for _ in range(count):
        pieces = re.findall(rng.choice([rb"(?s).", rb"\w+\s*|\W\s*"]), text.encode())
        for _ in range(rng.randint(1, 2)):
            new = rng.choice([b"", rng.randbytes(1), rng.choice(pieces), rng.choice(pieces)])
            pieces[rng.randrange(len(pieces))] = new
        yield decode(b"".join(pieces))


@each_language
def test_a_damaged_file_is_refused_at_a_place_or_is_read_and_can_be_printed(language):
    accepted = 0
    for text in mutants(SAMPLES[language][0], 150):
        try:
            program = read(text, language)
        except SourceError as error:
            assert 1 <= error.line <= text.count("\n") + 1 and error.column >= 1
            assert not re.search(r"\$END|ANON|LPAR|RPAR|NAME\b|NUMBER|ASSIGN", error.message)
        else:
            accepted += 1
            Surface.validate(program)
            assert read(show(program, language), language) == program
    assert 0 < accepted < 150
