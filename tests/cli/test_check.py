import os
import shlex
import subprocess
import sys

import pytest

from tests.cli.command import stagewise

SWAP = """
from stagewise import rewrite
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Binary

@rewrite(Linear, Linear)
def commute(e: Binary):
    return Binary(e.op, e.right, e.left) if e.op == "-" else e

def plugin(pipeline, config):
    return pipeline.insert_after("b-scheme", commute)
"""

PROGRAM = "read n;\nfor i := 1 upto 3 do {\n  write i * 2;\n  if i > 1 then write n - i\n}"


def test_check_names_the_pass_and_prints_a_command_that_reproduces_the_fault(file):
    file("p.in", "9")
    result = stagewise("check", file("p.while", PROGRAM), "--plugin", file("swap.py", SWAP))
    assert result.code == 1
    assert result.out.startswith("p.while: wrong: commute changed the meaning\n")
    assert "+++ after commute" in result.out
    command = result.out.partition("to reproduce:\n")[2]
    path = {"PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]}
    again = subprocess.run(["sh", "-c", command], env=path, capture_output=True, text=True)
    assert again.stdout.startswith("<stdin>: wrong: commute changed the meaning\n")


def test_each_file_gets_its_own_verdict(file):
    names = file("a.while", "write 1"), file("b.while", "while true do skip")
    result = stagewise("check", *names, "--steps", 1000)
    assert [line.split(":")[:2] for line in result.out.splitlines()] == [
        ["a.while", " ok"],
        ["b.while", " undecided"],
    ]
    assert result.code == 3
    assert stagewise("check", "missing.while", "a.while").out.startswith("a.while: ok")


def test_fuzz_tells_which_passes_changed_programs_and_which_never_did():
    result = stagewise("fuzz", "--programs", 8, "--language", "while", "--jobs", 1)
    changed, _, never = result.out.partition("passes that changed no program:")
    assert "b-scheme" in changed
    assert "desugar-times" in never
    assert never.endswith("8 programs from seed 0: 8 ok, 0 undecided, 0 wrong\n")
    assert result.code == 0


def test_fuzz_finds_the_same_fault_with_any_number_of_jobs(file):
    words = "fuzz", "--plugin", file("swap.py", SWAP), "--seed", 5, "-O1", "--target", "vm"
    one, two = stagewise(*words, "--jobs", 1), stagewise(*words, "--jobs", 2)
    assert one == two
    assert one.code == 1
    assert "wrong: commute changed the meaning" in one.out


MISBEHAVING = """
import os, sys
from stagewise import rewrite
from stagewise.languages.core import Core
from stagewise.languages.syntax import Binary

@rewrite(Core, Core)
def misbehave(e: Binary):
    while e.op == "*":
        %s
    return e

def plugin(pipeline, config):
    return pipeline.insert_before("lower-conditional-values", misbehave)
"""


@pytest.mark.parametrize(
    ("deed", "reason"),
    [
        ("pass", "did not finish within 0.5 seconds"),
        ("sys.exit(4)", "tried to end the process, with SystemExit(4)"),
        ("os._exit(4)", "ended its process, with exit code 4"),
    ],
)
def test_fuzz_names_a_pass_that_loops_or_ends_its_process(file, deed, reason):
    flags = "--target", "vm", "-O0", "--language", "while", "--jobs", 1, "--patience", 0.5
    result = stagewise("fuzz", "--plugin", file("bad.py", MISBEHAVING % deed), *flags)
    assert f"wrong: misbehave {reason}\n" in result.out
    assert result.code == 1


def test_a_wrong_dump_is_shrunk_to_a_dump_that_reproduces_the_fault(file):
    flags = "--target", "vm", "-O0", "--dump-after", "assign-slots"
    dump = stagewise("run", file("p.while", PROGRAM), *flags, stdin="9").err
    plugin = "--plugin", file("swap.py", SWAP.replace("b-scheme", "naive-scheme"))
    report = stagewise("check", file("p.dump", dump), *plugin, "--stdin", 9).out
    command, _, text = report.partition("to reproduce:\n")[2].partition(" <<'END.'\n")
    assert "PrintText" in dump and "PrintText" not in text
    again = stagewise(*shlex.split(command)[1:], stdin=text.removesuffix("END.\n"))
    assert again.out.startswith("<stdin>: wrong: commute changed the meaning\n")


def test_a_folder_stands_for_the_programs_in_it(file):
    os.makedirs("set/deeper"), os.mkdir("empty")
    file("set/a.while", "read x; write x"), file("set/a.in", "4"), file("set/notes.txt", "")
    file("set/deeper/b.toy", "print 1"), file("set/.hidden.while", "?")
    result = stagewise("check", "set", "--target", "vm")
    assert [line.split(":")[:2] for line in result.out.splitlines()] == [
        ["set/a.while", " ok"],
        ["set/deeper/b.toy", " ok"],
    ]
    assert "empty holds no program" in stagewise("check", "empty").err


def test_ok_says_what_was_compared(file):
    out = stagewise("check", file("p.while", "write 12"), "--target", "vm").out
    assert out.endswith("and none its meaning: 3 characters of output, and exit code 0\n")


def test_a_program_that_gets_no_input_shows_nothing(file):
    result = stagewise("check", file("p.while", PROGRAM), "--target", "vm")
    assert "undecided: the program traps for want of input at line 1" in result.out
    assert result.code == 3


@pytest.mark.parametrize("plugin", ["raise SystemExit", MISBEHAVING % "sys.exit(0)"])
@pytest.mark.parametrize("verb", ["check", "run"])
def test_a_plugin_that_exits_with_0_is_a_failure(file, plugin, verb):
    words = file("p.while", "read x; write x * 3"), "--plugin", file("quits.py", plugin)
    result = stagewise(verb, *words, *["--stdin", 1] * (verb == "check"))
    assert "tried to end the process" in result.out + result.err
    assert result.code == 1


OWN_RULE = """
from stagewise import rewrite
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import *

chances = [1]

@rewrite(Linear, Linear)
def mine(e: %s):
    return %s

def plugin(pipeline, config):
    return pipeline.insert_after("b-scheme", mine)
"""


def test_a_fault_that_does_not_recur_is_reported_as_such(file):
    once = file("once.py", OWN_RULE % ("Const", "Const(chances.pop()) if chances else e"))
    result = stagewise("check", file("p.while", "write 7"), "--plugin", once)
    assert result.out.startswith("p.while: wrong: mine") and "ok:" not in result.out
    assert "did not recur" in result.out


def test_a_trap_of_another_kind_is_another_meaning(file):
    other = file("other.py", OWN_RULE % ("Checked", 'e.replace(trap="no arm to take")'))
    program = file("p.c", "int a[2]; int main(void) { int i = 2; return a[i]; }")
    result = stagewise("check", program, "--plugin", other, "--no-shrink")
    assert result.out.startswith("p.c: wrong: mine changed the meaning")


def test_ok_says_that_a_program_which_reads_bytes_had_none(file):
    program = file("p.c", "#include <stdio.h>\nint main(void) { return getchar() > 0; }")
    assert "with no input for it to read" in stagewise("check", program, "--target", "vm").out


def test_a_path_through_a_file_does_not_stop_the_other_checks(file):
    program = file("p.while", "write 7")
    result = stagewise("check", f"{program}/q.while", program, "--target", "vm")
    assert result.code == 1 and "Not a directory" in result.err and "p.while: ok" in result.out
