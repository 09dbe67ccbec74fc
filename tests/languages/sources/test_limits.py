from concurrent.futures import ThreadPoolExecutor

import pytest

from stagewise import SourceError, Span
from stagewise.compiler import interpret, read
from stagewise.compiler.sources import show
from stagewise.languages import syntax as s
from stagewise.languages.sources import limits
from stagewise.text import CHARACTERS
from tests.languages.sources.samples import refusal

N = 10_000
DEEP = {
    "parentheses": ("while", "write " + "1-(" * N + "1" + ")" * N),
    "else if": ("while", "if 0 then skip else " * N + "write 1"),
    "chain": ("toy", "print 1" + "*1" * N),
    "scopes": ("toy", "begin int v = 1;" * N + "print v" + " end" * N),
    "routines": ("csc488", "{" + "proc p() {" * N + "put 1" + "} p()" * N + "}"),
}


@pytest.mark.parametrize("shape", DEEP)
def test_nesting_ten_thousand_deep_is_read_printed_and_run_in_a_thread(shape):
    language, text = DEEP[shape]

    def round_trip():
        program = read(text, language)
        assert len(show(program, language)) < 40 * len(text)
        return interpret(program).stdout

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(round_trip).result().rstrip() == "1"


@pytest.mark.parametrize("unit", ["(", "x+"])
def test_the_parser_stops_where_the_nesting_passes_its_limit(unit):
    error = refusal("x := " + unit * 4 * limits.NESTING + "$", "while")
    assert error.endswith("nested too deeply: the limit is 32,000 levels")


def test_a_tree_from_any_reader_is_held_to_the_limit_on_nesting():
    value = s.TRUE
    for _ in range(limits.NESTING):
        value = s.Not(value, span=Span(2, 3))
    with pytest.raises(SourceError, match="2:3: the program is nested too deeply"):
        limits.check_program(s.Program((), (), s.main_program(s.Eval(value))))


@pytest.mark.parametrize("language", ["while", "toy", "csc488", "c"])
def test_a_text_is_refused_at_its_first_character_past_the_limit(language):
    error = refusal("\n" + " " * CHARACTERS, language)
    assert error == "2:16000000: the program is too long: the limit is 16,000,000 characters"


def test_data_is_refused_at_the_declaration_that_passes_the_limit():
    assert len(read("char a[268435455]; char b", "toy").globals) == 2
    assert refusal("char a[268435455]; int b", "toy").startswith("1:24: 'b' takes the program's")
    assert "past the limit" in refusal("{ var a[99999, 99999] : integer put 1 }", "csc488")


def test_a_hundred_thousand_lines_are_read_and_run():
    outcome = interpret(read("x += 1;\n" * 99_999 + "write x; write x / 0", "while"))
    assert (outcome.stdout, outcome.line) == ("99999\n", 100_000)
