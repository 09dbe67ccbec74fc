import shlex
from functools import partial

import pytest
import z3

from examples import python_to_x86, typed_expressions
from stagewise import Compiler, ruleset
from stagewise.compiler import pipeline
from stagewise.compiler.targets import TARGETS
from stagewise.rules import Semantics
from stagewise.tools.proving import verdicts
from tests.cli.command import command_of, stagewise
from tests.rules import lisp


def prove(file, rules, *flags, command=stagewise):
    return command("prove", file("mine.rules", rules), *flags)


def witness(out, *flags):
    """What the command does that a refutation gives."""
    command, _, program = out.partition("in a program:\n")[2].partition(" <<'END.'\n")
    return stagewise(*shlex.split(command)[1:], *flags, stdin=program.partition("END.")[0])


def rules_for(target):
    return tuple((x.function, x.options) for x in pipeline(target) if x.rules)


@pytest.mark.parametrize("target", {rules_for(each): each for each in TARGETS}.values())
def test_every_rule_of_arithmetic_in_the_compiler_is_proved(target):
    code, out, _ = stagewise("prove", "--target", target, "--seconds", 120)
    assert code == 0, out
    assert out.count("  not checked  ") == 2  # the two loops that are desugared by rules


@pytest.mark.parametrize(
    "rule",
    [
        "(x | y) - (x & y) => x ^ y",
        "x >= A => x > A - 1 when A != INT_MIN",
        "x / A => x + (x >> 31 & A - 1) >> log2(A) when is_pow2(A)",
        "x / y * 0 => 0 % y",
        "!c ? x : y => c ? y : x",
        "x / A => x * (1 / A) when A * A == 1 && A > -2 && A < 2",
    ],
)
def test_a_sound_rule_is_proved(file, rule):
    code, out, _ = prove(file, rule)
    assert (code, out.splitlines()[1:]) == (0, [f"  proved         {rule}", "1 proved"])


@pytest.mark.parametrize(
    ("rule", "because"),
    [
        ("x / 4 => x >> 2", "and the right -1"),
        ("x % x => 0", "with x = 0, the left side gives the trap 'division by zero'"),
        ("x >= A => x > A - 1", "A = -2147483648"),
        ("x * 7 == 99991 => 0", "the left side gives 1, and the right 0"),
        ("x + y => x when is_constant(y) && !is_constant(x)", "the left side gives"),
        ("check(x, 0..9) => x", "the trap 'subscript out of range'"),
    ],
)
def test_a_wrong_rule_is_refuted_with_a_program_that_check_blames_it_on(file, rule, because):
    code, out, _ = prove(file, rule)
    assert (code, because in out, "proved" in out) == (1, True, False), out
    checked = witness(out, "--no-shrink")
    assert checked.code == 1 and "wrong: mine" in checked.out


def test_a_rule_for_the_short_machine_may_remove_an_overflow_but_not_add_one(file):
    assert prove(file, "x + y - y => x", "--target", "csc488").code == 0
    adding = "x + y + z => x + (y + z)"
    assert prove(file, adding).code == 0
    code, out, _ = prove(file, adding, "--target", "csc488")
    assert (code, "and the right an overflow" in out) == (1, True)
    assert "trap: overflow" in witness(out).err


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        ("x + A => x when A > 1 && A < 2", "never applies"),
        ("x * A => x + A / 0", "never applies"),
        ("x % y % y => x % y + 0 / y", "tried"),
        ("c ? x * 0 : 0 => c ? 0 : x * 0", "tried"),
        ("(c ? 1 / y : 0) * 0 + x + 1 / y => (c ? 0 : 1 / y) * 0 + x + 1 / y", "tried"),
        ("print x + 0 => print x", "not checked"),
    ],
)
def test_what_is_not_settled_is_never_called_proved(file, rule, verdict):
    code, out, _ = prove(file, rule, "--seconds", 0.2 if "%" in rule else 60)
    assert (code, out.splitlines()[-1], "proved" in out) == (3, f"1 {verdict}", False)


def test_without_z3_values_are_tried(file, monkeypatch):
    monkeypatch.setattr(verdicts, "find_spec", lambda name: None)
    code, out, _ = prove(file, "x * 2 => x + x")
    assert (code, "proved" in out) == (3, False)
    assert "agree in 2,000 trials" in out and "pip install '.[prove]'" in out
    assert prove(file, "x + 1 > x => 1").code == 1


PLUGIN = """
from stagewise import ruleset, transform
from stagewise.languages.core import Core

def plugin(pipeline, config):
    return pipeline.insert_after(Core, {})
"""


@pytest.mark.parametrize(
    ("made", "code", "said"),
    [
        ("ruleset(Core, Core, 'x + x => x * 2')", 0, "1 proved"),
        ("ruleset(Core, Core, 'x * A => x when f(A)', functions={'f': (1).__eq__})", 3, "tried"),
        ("ruleset(Core, Core, 'x * A => x + f(A)', functions={'f': (-1).__add__})", 1, "refuted"),
        ("transform(Core, name='idle')(lambda tree: tree)", 3, "idle is a Python function"),
    ],
)  # fmt: skip
def test_the_rules_of_a_plugin_are_proved(file, made, code, said):
    result = stagewise("prove", file("mine.py", PLUGIN.format(made)))
    assert (result.code, said in result.out) == (code, True), result


def test_the_rules_of_a_stage_with_no_terms_are_tried(file):
    desugar = ruleset(lisp.Sugar, lisp.Plain, lisp.DESUGAR, name="desugar")
    command = partial(command_of, Compiler("lisp", desugar).main)
    code, out, _ = command("prove")
    assert (code, out.splitlines()[-1], "unguarded" in out) == (3, "7 tried", True)
    code, out, _ = prove(file, "(or a b) => (if a #t b)", command=command)
    assert code == 1 and "lisp check - --plugin mine.rules <<'END.'\n(or " in out


@pytest.mark.parametrize("example", [python_to_x86, typed_expressions])
def test_a_side_that_is_no_program_is_tried_within_one(file, example):
    command = partial(command_of, example.compiler.main)
    code, out, _ = prove(file, "x + y => y + x", command=command)
    assert (code, out.splitlines()[-1]) == (3, "1 tried"), out
    code, out, _ = prove(file, "x - y => y - x", command=command)
    assert (code, "to see it in a program" in out) == (1, True), out


def test_the_rules_of_a_stage_that_gives_terms_are_proved(file):
    def prim(op, args):
        a, b = args
        return {"+": a + b, "*": a * b, "/": (z3.If(b < 0, -a / -b, a / b), {"zero": b == 0})}[op]

    semantics = Semantics(constant=lisp.Int, effects=[], terms={lisp.Prim: prim})
    numbers = lisp.Plain.extend("Numbers", semantics=semantics)
    command = partial(command_of, Compiler("lisp", ruleset(numbers, numbers, "(+ x 0) => x")).main)
    assert command("prove").code == 0
    assert prove(file, r"(+ (+ x A) B) => (+ x \(A + B))", command=command).code == 0
    code, out, _ = prove(file, "(/ (* x 65537) 65537) => (/ (* x x) x)", command=command)
    assert (code, "with x = 0, the left side gives 0" in out) == (1, True)


@pytest.mark.parametrize("read_input", [lambda t: [int(t)], lambda t: [int(t.split()[0])]])
def test_a_compiler_that_cannot_read_the_empty_input_gets_a_generated_one(file, read_input):
    stage = lisp.Plain.extend("Fed", interpreter=lambda e, n: lisp.run(e))
    rules = ruleset(stage, stage, "(+ x 0) => x")
    compiler = Compiler("lisp", rules, read_input=read_input, generate_input=lambda random: "7")
    code, out, _ = prove(file, "(+ x 1) => x", command=partial(command_of, compiler.main))
    assert (code, "to see it in a program" in out) == (1, True), out


def test_a_side_that_raises_is_not_said_to_give_anything(file):
    compiler = Compiler("lisp", ruleset(lisp.Plain, lisp.Plain, "(+ x 0) => x"))
    out = prove(file, "(/ 1 0) => 1", command=partial(command_of, compiler.main)).out
    assert "the left side raises ZeroDivisionError" in out and "the right gives 1" in out


def test_a_file_whose_rules_are_all_left_out_has_none_to_prove(file):
    assert prove(file, "x + 0 => x", "--skip", "mine.1")[:2] == (3, "there is no rule\n")


def test_a_proof_of_millions_of_easy_cases_ends_when_its_time_is_up(file, monkeypatch):
    monkeypatch.setattr(verdicts, "MANY", 10)
    powers = " && ".join(f"is_pow2({name})" for name in "ABCDE")
    rule = f"x + A + B + C + D + E => x + (A + B + C + D + E) when {powers}"
    assert "z3 did not settle it in 0.05 s" in prove(file, rule, "--seconds", 0.05).out
