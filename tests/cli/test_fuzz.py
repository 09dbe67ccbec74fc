"""`stagewise fuzz` on first drafts of optimisations."""

import os
import re
from pathlib import Path

import pytest

from tests.cli.command import stagewise

PLUGIN = """
from stagewise import rewrite
from stagewise.languages.core import Core
from stagewise.languages.syntax import *

@rewrite(Core, Core, optional=True)
def draft(e: {kind}):
    match e:
        case {pattern}:
            return {result}
    return e

def plugin(pipeline, config):
    return pipeline.insert_after("splice-blocks", draft)
"""
SOUND = "Binary", 'Binary("*", Var() as x, Const(2))', 'Binary("+", x, x)'


def fuzz(file, draft, *flags, target="vm"):
    text = PLUGIN.format(**dict(zip(("kind", "pattern", "result"), draft, strict=True)))
    return stagewise("fuzz", "--target", target, "--plugin", file("draft.py", text), *flags)


@pytest.mark.parametrize(
    "draft",
    [
        ("Binary", 'Binary("%", Var() as x, y) if x == y', "Const(0)"),
        ("Binary", 'Binary(">", Binary("-", x, Const(k)), Const(0))', 'Binary(">", x, Const(k))'),
        ("Binary", 'Binary("==", Var(), Const(40_961))', "Const(0)"),
        ("Binary", 'Binary("+", Shared() as x, Call() as f)', 'Binary("+", f, x)'),
        ("If", "If(test, (If(again, body, ()),), ()) if test.contains(Call)", "If(again, body)"),
    ],
    ids=["a trap", "overflow", "a constant", "a global", "an effect"],
)
def test_a_slip_is_found_and_shown_as_a_short_program(file, draft):
    result = fuzz(file, draft, "--programs", 3000, "--jobs", 1)
    assert (result.code, "\nwrong: draft " in result.out) == (1, True)
    assert int(re.search(r"shrunk to (\d+) line", result.out)[1]) <= 10


def test_a_dropped_check_is_blamed_on_a_machine_that_has_none_of_its_own(file):
    draft = "Checked", 'Checked(Binary("%", _, Const(k)) as x, 0, high) if k <= high + 1', "x"
    result = fuzz(file, draft, "--programs", 1000, "--jobs", 1, target="wasm")
    assert re.search(r"wrong: draft .*\n.*\n.*which nothing checks", result.out)


def test_an_all_clear_says_what_it_showed_whatever_the_jobs(file):
    one, two = (fuzz(file, SOUND, "--programs", 100, "--jobs", jobs) for jobs in (1, 2))
    assert re.sub(r"\d+ programs a second", "", one.out) == re.sub(
        r"\d+ programs a second", "", two.out
    )
    changed, firings = map(int, re.search(r"draft +(\d+) .* (\d+) firings", one.out).groups())
    assert (one.code, 0 < changed <= firings) == (0, True)
    assert re.search(r"hardly fired.*\n  draft\n", one.out)


def test_a_pass_that_never_fired_gets_no_all_clear(file):
    result = fuzz(file, ("PrintText", 'PrintText("never written")', "()"), "--programs", 30)
    assert (result.code, "nothing was shown about draft: it never fired" in result.out) == (3, True)
    assert "draft.py:10: never ran: return ()" in result.out


def test_a_corpus_gives_a_pass_its_programs(file):
    draft = "Call", 'Call("distance", (x, y))', 'Call("distance", (y, x))'
    os.mkdir("mine"), file("mine/bad.c", "int main(void) { return @; }")
    file(
        "mine/a.c",
        "int distance(int a, int b) { return a - b; } int main(void) { return distance(2, 2); }",
    )
    result = fuzz(file, draft, "--corpus", "mine", "--programs", 300, "--jobs", 1)
    assert (result.code, "wrong: draft changed the meaning" in result.out) == (1, True)
    assert re.match(r"(?s)mine/bad.c:1:\d+: .*left out of the corpus\n$", result.err)


@pytest.mark.parametrize("folder", ["missing", "empty"])
def test_a_corpus_with_no_program_is_refused(file, folder):
    os.mkdir("empty")
    result = fuzz(file, SOUND, "--corpus", folder)
    assert (result.code, result.out, folder in result.err) == (1, "", True)


def test_kept_programs_are_a_later_runs_corpus(file):
    os.mkdir("kept"), file("kept/notes.txt", "mine")
    first = fuzz(file, SOUND, "--programs", 100, "--jobs", 1, "--keep", "kept")
    count = len([*Path("kept").glob("*.dump")])
    assert first.out.startswith(f"{count} programs are kept in kept\n")
    assert Path("kept/notes.txt").read_text() == "mine"
    again = fuzz(file, SOUND, "--programs", count, "--jobs", 1, "--corpus", "kept")
    assert (again.code, again.err) == (0, "")


def test_a_built_in_pass_can_be_aimed_at():
    result = stagewise("fuzz", "--target", "vm", "--aim", "reassociate", "--programs", 40)
    assert re.match(r"programs that each pass changed:\n  reassociate .*\npasses that", result.out)
    assert result.code == 0


def test_undecided_programs_are_counted_by_their_cause_and_not_by_its_detail(file):
    os.mkdir("mine")
    for name in "xy":
        skipped = f"jmp .end; {name}: int = const 1; .end: print {name};"
        file(f"mine/{name}.bril", f"@main {{ {skipped} }}")
    flags = "--target", "bril", "-O3", "--corpus", "mine", "--programs", 2, "--jobs", 1
    lines = stagewise("fuzz", "--language", "bril", *flags).out.splitlines()
    assert "2 undecided: the program meets an error, after which Bril promises nothing" in lines


def test_the_order_of_two_traps_is_no_fault_but_a_new_kind_of_trap_is(file):
    swap = (
        "Binary",
        'Binary("+", Element() as x, Binary("/") as y)',
    )
    os.mkdir("mine")
    file(
        "mine/b.c",
        "int getchar(void), a[2]; int main(void) { int n = getchar(); return a[n] + n / (n + 1); }",
    )
    flags = "--corpus", "mine", "--programs", 1, "--jobs", 1
    result = fuzz(file, (*swap, 'Binary("+", y, x)'), *flags)
    assert (result.code, "1 undecided: the output is the same, but" in result.out) == (3, True)
    assert (
        fuzz(file, ("Checked", "Checked()", 'e.replace(trap="no arm to take")'), *flags).code == 1
    )


def test_the_help_gives_a_patience_that_does_not_grow_with_the_program():
    assert "longer than this (default: 10)" in " ".join(stagewise("fuzz", "--help").out.split())
