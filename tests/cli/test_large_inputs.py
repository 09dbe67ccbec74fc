"""A large file is refused at the right place, briefly, and without being built whole."""

import tracemalloc

import pytest

from stagewise.framework.nodes.errors import suggestion
from tests.cli.command import stagewise

HEADER = "; stagewise dump 1: after b-scheme, stage Linear, target vm, level 2, scheme b\n"
MAIN = '(Program [] [] (Procedure "m" [] [\n'
MANY = 100_000

REFUSALS = {
    "deep.dump": (HEADER + "(Program [" * MANY, "2:5001: Program cannot hold Program"),
    "wide.dump": (HEADER + "(Program [" + "1 " * MANY, "2:2011: Program cannot hold int"),
    "cut.dump": (HEADER + MAIN + "(Return)\n" * MANY + "(Oops", "100003:1: this '(' is never"),
    "digits.dump": (HEADER + "(Program " + "9" * MANY, "2:10: this number has too many digits"),
    "name.c": (f"int main(void) {{ return {'x' * MANY}; }}", "1:25: 'xxx"),
    "joined.c": ("\\\n" * MANY + " @", "100001:2: unexpected character '@'\n @\n ^"),
    "late.while": ("x := 1;\n" * 3_000 + "x := ;", "3001:6: expected an expression, but found ';'"),
    "blank.sf4": ("version 1\n" + " \n" * MANY + " ?", "100002:2: expected an instruction"),
    "notes.488s": (".version 1\n" + " # a\n\n" * MANY + " ?", "200002:2: expected an instruction"),
    "long.488s": (".version 1\n" + "POP\n" * MANY + "?", "16386:1: the program does not fit"),
    "foreign.wasm": ("\0asm\1\0\0\0" + "\0\1\0" * MANY + "\1", " the module is damaged, or this"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_is_short_and_has_its_place(name, file):
    text, message = REFUSALS[name]
    code, _, err = stagewise("run", file(name, text))
    assert code == 1
    assert err.startswith(f"{name}:{message}")
    assert len(err) < 600


def test_a_source_that_is_too_long_is_not_held_whole(file):
    name = file("long.c", b"// abcd\n" * 12_000_000)
    tracemalloc.start()
    try:
        err = stagewise("run", name).err
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert err.startswith("long.c:2000001:1: the program is too long")
    assert peak < 64_000_000


def test_the_last_dump_is_found_in_a_log_that_is_longer_than_any_source(file):
    words = ("--target", "vm", "--dump-after", "b-scheme")
    dump = stagewise("run", file("a.while", "write 6 * 7"), *words).err
    log = HEADER + "noise\n" * 3_000_000 + dump + "noise\n" * 300_000
    assert stagewise("run", file("a.log", log)) == (0, "42\n", "")


def test_a_name_is_suggested_from_very_many():
    names = [f"{letter}{n}" for letter in "az" for n in range(5_000)]
    assert suggestion("totl", [*names, "total"]) == "; did you mean 'total'?"
