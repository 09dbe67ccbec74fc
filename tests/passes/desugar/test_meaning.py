"""Every pass from Surface to Flat keeps the meaning of programs that are easy to get wrong."""

import pytest

from stagewise import Pipeline
from stagewise.compiler import read
from stagewise.compiler.writers import write_program
from stagewise.languages import syntax as s
from stagewise.languages.surface import Surface
from stagewise.passes import order
from stagewise.passes.config import Config
from tests.passes.desugar.trees import ONE, outcome_after_each, program, x


def lowering(target="vm", level=1):
    return order.passes(Config(target, level, "b"), "desugar", "simplify", "control", "flatten")


def c(body, outside=""):
    return "c", f"#include <stdio.h>\n{outside}\nint main(void) {{ {body} }}"


SAY = 'int say(int n) { printf("<%d>", n); return n; }'
SUBSCRIPT, ADDRESS = "subscript out of range", "address out of range"

CASES = {
    "the value precedes the check": (*c("int a[2]; a[say(5)] = say(1);", SAY), "<5><1>", SUBSCRIPT),
    "every subscript precedes every check": (
        *c("int a[2][2], i = 7; return a[i][say(0)];", SAY), "<0>", SUBSCRIPT,
    ),
    "an update checks first": (*c("int a[2], i = 7; a[i] += say(1);", SAY), "", SUBSCRIPT),
    "a division precedes the check": (*c("int a[2], z; a[z + 9] = 1 / z;"), "", "division by zero"),
    "a store may change its own subscript": (
        *c('int a[3]; printf("%d", a[a[0]] = 2);'), "2", None,
    ),
    "printf counts its bytes": (
        *c('int n = printf("%d|%d%c", -120, 9, 33); printf("%d", n);'), "-120|9!7", None,
    ),
    "a static outlives its call": (
        *c('f(); printf("%d", f());', "int f(void) { static int n = 4; return n++; }"), "5", None,
    ),
    "a jump back to a declaration zeroes it": (
        *c('int k = 0; top:; int v; printf("%d", v); v = 3; if (!k++) goto top;'), "00", None,
    ),
    "continue passes through a switch": (
        *c("for (int i = 0; i < 3; i++) { switch (i) { case 1: continue; } putchar(48 + i); }"),
        "02", None,
    ),
    "each call has its own array": (
        *c('printf("%d", f(3));', "int f(int n) { int a[2]; a[1] += n; if (n) f(n - 1); "
           "return a[1]; }"), "3", None,
    ),
    "for ends at the largest word": (
        "toy", "for i := 2147483646 to 2147483647 do print i mod 10", "67", None,
    ),
    "every guard is evaluated": (
        "toy", 'proc g() print "g"; do n < 1: n := 1; g(): skip od', "gg", None,
    ),
    "an address reaches a neighbour": (
        "toy", "char c; int w; *(@c) := 515; print c; print w; print *2", "32", ADDRESS,
    ),
    "no word fits in one byte": ("toy", "char c; print *0", "", ADDRESS),
    "a nested routine sees the latest call": (
        "csc488",
        "{ proc f(n: integer) { var a[2]: integer proc show() { put n, a[2] } "
        "a[2] := n + 5 if n > 0 then f(n - 1) fi show() } f(1) }",
        "0516", None,
    ),
}  # fmt: skip


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("name", CASES)
def test_a_delicate_program_keeps_its_outcome(name, level):
    language, text, stdout, trap = CASES[name]
    outcome = outcome_after_each(lowering(level=level), read(text, language))
    assert (outcome.stdout, outcome.trap) == (stdout, trap)


@pytest.mark.parametrize("target", ["vm", "csc488"])
@pytest.mark.parametrize("language", ["while", "toy", "csc488", "c"])
def test_generated_programs_keep_their_outcomes(language, target):
    for seed in range(3):
        text = write_program(language, seed, 15, target == "csc488")
        outcome_after_each(lowering(target), read(text, language), "3 1 4")


def test_a_byte_that_wraps_gives_its_old_value():
    text = """
        global b[0..0] as byte
        program:
            print b[x]--
            print b[x]++
            print b[x]++
    """
    assert outcome_after_each(lowering(), Surface.parse(text)).stdout == "02550"


def test_an_undeclared_name_is_not_another_procedures_variable():
    text = """
        proc f():
            static x
            x = 1
        program:
            f()
            print x
    """
    assert outcome_after_each(lowering(), Surface.parse(text)).stdout == "0"


def test_blocks_may_nest_ten_thousand_deep():
    body = (s.PrintNumber(x),)
    for _ in range(10_000):
        body = (s.If(ONE, (s.Declare(s.Variable("x"), x), *body)),)
    config = Config("vm", 1, "b")
    core = Pipeline(*order.passes(config, "desugar", "simplify"))(program(*body))
    assert len(core.main.body) == 10_001
