import csv

import pytest

from tests.cli.command import stagewise

RULES = """\
# Two rules.
mul-pow2:  x * A  =>  x << log2(A)   when is_pow2(A)
x - x  =>  0
"""


@pytest.fixture
def program(file):
    return file("p.while", "read n; write n * 8; write n - n")


def order(*flags):
    return [line.split()[0] for line in stagewise("passes", "--brief", *flags).out.splitlines()]


def test_a_file_of_rules_is_one_optional_pass(file, program):
    words = "run", program, "--plugin", file("mine.rules", RULES), "--dump-format", 2
    code, out, err = stagewise(*words, "--dump-after", "mine", "--time-passes", stdin="5")
    assert (code, out, "print n << 3" in err, "print 0" in err) == (0, "40\n0\n", True, True)
    assert [line.split() for line in err.splitlines() if ".mul-pow2" in line] == [
        [".mul-pow2", "1"]
    ]
    err = stagewise(*words, "--dump-after", "mine", "--skip", "mine.mul-pow2", stdin="5").err
    assert "print n * 8" in err and "print 0" in err
    assert "mine" not in order("--plugin", "mine.rules", "--skip", "mine")


def test_a_rule_of_the_compilers_own_can_be_left_out_wherever_it_stands(file):
    words = "compile", file("p.while", "read n; write n * 0"), "--dump-format", 2, "-o", "-"
    assert "* 0" not in stagewise(*words, "--stop-after", "share-slots").out
    assert (
        "* 0" in stagewise(*words, "--stop-after", "share-slots", "--skip", "fold.times-zero").out
    )


@pytest.mark.parametrize(
    ("lines", "before"),
    [
        ("", "splice-blocks"),
        ("version 1\nstage Flat  # late", "globalise-variables"),
        ("after fold#2", "fold#2"),
        ("stage Flat\nafter fold", "fold#3"),
    ],
)
def test_a_line_says_where_the_pass_stands(file, lines, before):
    files = [file(f"{name}.rules", f"{lines}\n{RULES}") for name in "ab"]
    names = order("--plugin", files[0], "--plugin", files[1])
    assert names[names.index(before) :][:3] == [before, "a", "b"]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("x + 0 => x\r\n\r\nx * 1 => y\r\n", "mine.rules:3:10: y is not bound by the left side\n"),
        ("version 2\nx + 0 => x", "mine.rules:1:9: this stagewise reads version 1"),
        ("stage Cor\nx + 0 => x", "mine.rules:1:7: this pipeline has no stage 'Cor'; did you mean"),
        ("after fould\nx + 0 => x", "mine.rules:1:7: there is no pass 'fould'; did you mean"),
        ("stage Core\nstage Flat", "mine.rules:2:7: `stage` is given twice"),
        ("stage Surface\nafter fold\nx + 0 => x", "mine.rules:2:7: fold gives Core, not Surface"),
        ("# nothing", "mine.rules:1:1: there is no rule here"),
    ],
)
def test_a_fault_in_the_file_is_shown_at_its_place(file, program, text, error):
    result = stagewise("run", program, "--plugin", file("mine.rules", text.encode("utf-16")))
    assert (result.code, result.err[: len(error)]) == (1, error)


def test_rules_take_the_arithmetic_of_the_target(file):
    rules = file("mine.rules", "x + A + B => x + (A + B)")
    words = "run", file("p.while", "read n; write n + 30000 + 30000"), "--plugin", rules
    assert stagewise(*words, "--target", "csc488", stdin="-30000").out == "30000\n"


def test_a_study_ablates_and_counts_each_rule(file, program):
    file("p.in", "5")
    words = "--plugin", file("mine.rules", RULES), "--ablate", "--target", "vm", "-O0"
    assert stagewise("experiment", program, *words, "--out", "study").code == 0
    with open("study/results.csv") as results:
        rows = {row["configuration"]: row for row in csv.DictReader(results)}
    assert rows["O0 +mine"]["fired.mine.mul-pow2"] == rows["O0 +mine"]["fired.mine.2"] == "1"
    assert int(rows["without mine.2"]["instructions"]) > int(rows["O0 +mine"]["instructions"])


def test_the_fuzzer_finds_a_wrong_rule(file):
    rules = file("mine.rules", "x * 977 => x * 976")
    code, out, _ = stagewise("fuzz", "--plugin", rules, "--target", "vm", "--programs", 2000)
    assert (code, "wrong: mine" in out) == (1, True)


def test_a_rule_keeps_an_access_that_only_the_jvm_checks(file):
    program = file("p.488", "{ var a[0..2], i : integer get i put a[i] * 0 }")
    rules = file("mine.rules", "after reuse-bounds-checks\nx * 0 => 0")
    words = "compile", program, "--target", "jvm", "--plugin", rules, "--dump-format", 2, "-o", "-"
    assert "] * 0" in stagewise(*words, "--stop-after", "mine").out


@pytest.mark.parametrize("rule", ["fold.mul-pow2", "fold.times-zero"])
def test_a_file_may_have_the_name_of_a_pass_of_the_compilers(file, program, rule):
    flags = "--plugin", file("fold.rules", RULES), "--skip", rule
    assert stagewise("run", program, *flags, stdin="5")[:2] == (0, "40\n0\n")


@pytest.mark.parametrize(
    "words",
    [
        "run p.while --plugin mine.rules",
        "experiment p.while --plugin mine.rules --target vm --out study",
        "languages SSA",
    ],
)
def test_a_missing_stage_is_traced_to_the_level_that_has_it(file, program, words):
    file("mine.rules", "stage SSA\nx - x => 0")
    file("p.in", "5")
    assert "has no stage 'SSA'; level 3 (-O3) has it\n" in stagewise(*words.split()).err
    assert stagewise(*words.split(), "-O3", stdin="5").code == 0
