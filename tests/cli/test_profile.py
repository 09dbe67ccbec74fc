"""The flag `--profile` of `run`, and `--counts` for Bril on Wasm."""

import re
import shlex
import sys

import pytest

from examples import python_to_x86
from stagewise import Compiler
from tests.cli.command import command_of, stagewise, started
from tests.framework.toy import desugar_and
from tests.targets import EVERY_TARGET

SQUARES = """\
// A comment.
int square(int x) {
    return x * x;
}
int unused(void) { return 0; }
int main(void) {
    int sum = 0;
    for (int i = 0; i < 9; i++) {
        if (i % 3 == 0)
            sum += square(i);
        else if (i == 1)
            sum += 1;
    }
    return sum;
}
"""
AS_GCOV = {2: 3, 3: 3, 5: 0, 6: 1, 7: 1, 8: 10, 9: 9, 10: 3, 11: 6, 12: 1, 14: 1}

COUNTDOWN = """\
// A comment.
read n;
while n >= 0 do {
  write 6 / n;
  n := n - 1
};
write n
"""

CALLS = """\
# ARGS: 2
@main(n: int) {
  one: int = const 1;
.again:
  call @show n;
  n: int = sub n one;
  more: bool = ge n one;
  br more .again .end;
.end:
}
@show(n: int) {
  nop;
  print n;
}
"""

NO_NOPS = """import json, sys
program = json.load(sys.stdin)
for function in program["functions"]:
    function["instrs"] = [each for each in function["instrs"] if each.get("op") != "nop"]
json.dump(program, sys.stdout)
"""


def table(result, title):
    rows = re.search(rf"(?ms)^ *\w+  {title}\b.*?\n(.*?)(^$|\Z)", result.err)[1]
    return [(int(n), what) for n, what in re.findall(r"(?m)^ *(\d+)  (.*)", rows)]


def lines(result):
    return {int(what.split()[0]): n for n, what in table(result, "line")}


def calls(result):
    return {name: n for n, name in table(result, "procedure")}


@pytest.mark.parametrize("level", ["-O0", "-O3"])
@pytest.mark.parametrize("target", EVERY_TARGET)
def test_lines_and_calls_are_those_of_gcov_on_every_target_and_level(file, target, level):
    result = stagewise("run", file("p.c", SQUARES), "--profile", "--target", target, level)
    assert (result.code, lines(result)) == (46, AS_GCOV)
    assert calls(result) == {"square": 3, "main": 1, "<main>": 1, "unused": 0}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.toy", "proc f(x) begin\nprint x\nend;\ncall f(1); call f(2)"),
        ("p.488", "{ proc f(x : integer) {\nput x\n}\nf(1) f(2) }"),
    ],
)
def test_toy_and_csc488_have_profiles(file, name, text):
    result = stagewise("run", file(name, text), "--profile")
    assert (result.out, lines(result)) == ("12", {1: 2, 2: 2, 4: 1})


def test_the_blocks_are_those_that_the_optimiser_left(file):
    plain, best = (stagewise("run", file("p.c", SQUARES), "--profile", f"-O{n}") for n in (0, 2))
    assert (3, "square: entry, line 3") in table(plain, "block")
    assert not [what for _, what in table(best, "block") if what.startswith("square")]


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_run_that_reads_and_traps_is_counted_up_to_the_trap(file, target):
    words = "run", file("p.while", COUNTDOWN), "--target", target
    plain, result = stagewise(*words, stdin="2"), stagewise(*words, "--profile", stdin="2")
    assert result[:2] == plain[:2] and result.err.startswith(plain.err) and plain.code == 70
    assert lines(result) == {2: 1, 3: 3, 4: 3, 5: 2, 7: 0}
    assert "line, up to the trap: division by zero\n" in result.err


def test_a_trap_that_only_the_target_has_ends_the_counts_too(file):
    doubling = file("p.while", "n := 1;\nwhile n > 0 do\nn := n + n;\nwrite n")
    result = stagewise("run", doubling, "--profile", "--target", "csc488")
    assert lines(result) == {1: 1, 2: 15, 3: 15, 4: 0}


def test_a_program_that_reads_nothing_does_not_wait_for_input(file):
    with started("run", file("p.while", "write 1"), "--profile") as process:
        assert process.wait(60) == 0


@pytest.mark.parametrize("target", ["wasm", "bril"])
def test_the_profile_of_bril_has_every_instruction_and_label(file, target):
    result = stagewise("run", file("p.bril", CALLS), "--profile", "-O0", "--target", target)
    assert lines(result) == {2: 1, 3: 1, 4: 2, 5: 2, 6: 2, 7: 2, 8: 2, 9: 1, 11: 2, 12: 2, 13: 2}
    assert table(result, "block") == [
        (1, "main: entry, line 3"),
        (2, "main: again, lines 4-8"),
        (1, "main: end, line 9"),
        (2, "show: entry, lines 12-13"),
    ]


def test_a_profile_leaves_the_counts_of_the_machine_as_they_are(file):
    words = "run", file("p.c", SQUARES), "--counts", "--target", "vm"
    assert stagewise(*words, "--profile").err.startswith(stagewise(*words).err)


def test_the_text_of_a_program_cannot_steer_the_terminal(file):
    result = stagewise("run", file("p.while", "write 1 // \x1b[2J"), "--profile")
    assert table(result, "line") == [(1, "1  write 1 // ?[2J")]


def test_code_that_has_no_blocks_is_refused_before_it_runs(file):
    stagewise("compile", file("p.while", "write 1"), "-o", "p.wasm")
    for words in (["p.wasm"], ["p.while", "--stop-after", "fold"]):
        code, out, err = stagewise("run", *words, "--profile")
        assert (code, out) == (1, "") and err.startswith("stagewise: these passes reach no stage")


def main_of(compiler):
    return lambda words: compiler.main(words)


def test_a_compiler_of_the_users_refuses_in_one_line(file):
    program = file("p.txt", "print(1)")
    code, out, err = command_of(main_of(python_to_x86.compiler), "run", program, "--profile")
    assert (code, out, err.count("\n")) == (1, "", 1) and "makes no profiles" in err


def test_only_a_compiler_with_a_profiler_lists_the_flag():
    assert "--profile" in stagewise("run", "--help").out
    assert "--profile" not in command_of(Compiler("x", desugar_and).main, "run", "--help").out


def test_a_compiler_may_still_have_a_choice_called_profile():
    passes = python_to_x86.compiler.pipeline()
    compiler = Compiler("mine", lambda profile: passes, choices={"profile": ["debug", "release"]})
    assert "--profile PROFILE" in command_of(main_of(compiler), "run", "--help").out


@pytest.mark.parametrize("flags", [["-O0"], ["-O3"], ["--filter"]])
def test_wasm_counts_the_instructions_of_bril_as_the_bril_machine_does(file, flags):
    script = [shlex.join([sys.executable, file("nops.py", NO_NOPS)])] * (flags == ["--filter"])
    words = "run", file("p.bril", CALLS), "--counts", *flags, *script
    result = stagewise(*words, "--target", "wasm")
    assert result == stagewise(*words, "--target", "bril") and "instructions: " in result.err
