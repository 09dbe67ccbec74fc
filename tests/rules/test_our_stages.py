from itertools import product

import pytest

from stagewise import ruleset
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.operators import BINARY, LARGEST, SMALLEST, UNARY
from stagewise.languages.surface import Surface
from stagewise.rules.words import Words
from tests.passes.texts import assert_keeps, assert_rewrites, parsed

WITHIN = "global g\nglobal a[0..9]\nproc f():\n    return 1\nprogram:\n{}"


def by(rule, arithmetic="wrap32"):
    return ruleset(Core, Core, rule).configure(arithmetic=arithmetic)


@pytest.mark.parametrize(
    ("rule", "example"),
    [
        ("x + A + B => x + (A + B)", "f() + 2147483647 + 1  =>  f() + -2147483648"),
        ("x * A => x << log2(A) when is_pow2(A)", "f() * 8 * 6 * -8  =>  (f() << 3) * 6 * -8"),
        ("x <= A => x < A + 1 when A != INT_MAX", "x <= 1 <= 2147483647  =>  x < 2 <= 2147483647"),
        ("x + A => x - -A when is_constant(A)", "x + 3  =>  x - -3"),
        ("x / -1 => -x", "x / -(1)  =>  -x"),
        ("x + A => x - -A", "x + -(3)  =>  x - 3"),
        ("x >> WIDTH - 1 => -(x < 0)", "x >> 30 >> 31  =>  -(x >> 30 < 0)"),
        ("x * A >> log2(A) => x", "(x * 4 >> 2) * 4 >> 3  =>  x * 4 >> 3"),
        ("x + A1 + A2 => x + (A1 < A2 && A1 > 0 ? 5 : 6)", "x + 1 + 2  =>  x + 5"),
        ("x * 0 => 0", "($a[1] + $g) * 0  =>  0"),
        ("x - x => 0", "$a[i] - $a[i] + (x - y)  =>  0 + (x - y)"),
        ("x + y => y + x", "x + f()  =>  f() + x"),
        ("!c ? x : y => c ? y : x", "!f() ? f() : $a[1]  =>  f() ? $a[1] : f()"),
        ("c ? x : x => x", "c ? y : y  =>  y"),
        ("check(x & A, 0..high) => x & A when 0 <= A && A <= high", "check(x & 7, 0..9) => x & 7"),
        ("x = x => []", "y = y; print y  =>  print y"),
        ("print x + 0 => print x  #this is a comment", "print f() + 0  =>  print f()"),
    ],
)
def test_a_rule_fires(rule, example):
    assert_rewrites(by(rule), example, WITHIN)


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("x + 1 => x", "1 + x"),
        ("x / A => x * (1 / A)", "x / 0"),
        ("x * 0 => 0", "f() * 0 + (1 / y) * 0 + check(y, 0..1) * 0"),
        ("x - x => 0", "read_byte() - read_byte()"),
        ("x * 2 => x + x", "f() * 2 + (1 / y) * 2"),
        ("x + y - x => y", "$g + f() - $g"),
        ("x + y => y + x", "$g + f()"),
        ("x + y => y + x", "1 / y + check(y, 0..1)"),
        ("x / y + z => z + x / y", "x / y + f()"),
        ("z + x / y => x / y + z", "f() + x / y"),
        ("(x op y) + z => z + (x op y)", "x / y + read_byte()"),
        ("c ? x : 0 => x & -(c != 0)", "c ? $a[i] : 0"),
        ("c ? x : 0 => x & -(c != 0)", "c ? 1 / y : 0"),
        ("c ? x : 0 => x & -(c != 0)", "c ? y + y : 0"),
        ("x * y => x ? y * x : 0", "x * f()"),
    ],
)
def test_a_rule_rests_where_it_would_change_an_effect(rule, text):
    assert_keeps(by(rule), text, WITHIN)


def test_on_surface_a_call_may_change_any_variable():
    swap = ruleset(Surface, Surface, "x + y => y + x")
    assert_keeps(swap, "g + f()", WITHIN)
    assert_rewrites(swap, "g + 1 / g  =>  1 / g + g", WITHIN)


def test_an_operator_that_cannot_trap_lets_an_effect_pass():
    assert_rewrites(by("(x op y) + z => z + (x op y)"), "x * y + f()  =>  f() + x * y", WITHIN)


def test_where_overflow_traps_it_is_an_effect_and_limits_constants():
    assert_keeps(by("x * y + z => z + x * y", "trap16"), "x * y + f()", WITHIN)
    assert_keeps(by("x + A + B => x + (A + B)", "trap16"), "x + 30000 + 30000")
    assert_keeps(by("x * 0 => x & 0 & 65535", "trap16"), "x * 0")
    assert_rewrites(by("x <= INT_MAX => WIDTH", "trap16"), "x <= 32767  =>  16")


def test_a_repeated_operand_does_not_make_code_grow_exponentially():
    result = by("x * 2 => x + x")(parsed(Core, "x" + " * 2" * 40))
    assert 80 < len([*result.walk()]) < 120


def test_a_division_that_moves_keeps_its_place():
    result = by("-(x / y) => 0 - x / (y + 0)")(Core.parse("program:\n  x=-(x / y)"))
    assert [(e.op, e.span.column) for e in result.walk(s.Binary)][:2] == [("-", 5), ("/", 7)]


@pytest.mark.parametrize("arithmetic", ["wrap32", "trap16"])
@pytest.mark.parametrize(
    ("rule", "columns"),
    [("x - x / y * y => x % y", [9]), ("x / y + z / w => ~~z / w + ~~x / y", [13, 5])],
)
def test_a_new_division_takes_the_place_of_the_one_with_its_divisor(rule, columns, arithmetic):
    result = by(rule, arithmetic)(Core.parse(f"program:\n  x={rule.partition('=>')[0]}"))
    assert [e.span.column for e in result.walk(s.Binary) if e.op in "/%"] == columns


@pytest.mark.parametrize("op", [*BINARY, "&&", "||"])
def test_a_rule_reads_each_operator_as_the_notation_does(op):
    for other in [*BINARY, "&&", "||"]:
        left = f"-a {op} !b {other} ~c ? d : e ? f : -1"
        tree = ruleset(Surface, Surface, f"{left} => 7")(parsed(Surface, left))
        assert tree == parsed(Surface, "7")


def test_constants_are_computed_as_the_interpreter_does():
    words, values = Words(32), [0, 1, -1, 2, -7, 31, 32, 33, -32, 65536, SMALLEST, LARGEST]
    for (op, apply), a, b in product(BINARY.items(), values, values):
        assert (b == 0 and op in "/%") or words.apply(op, a, b) == apply(a, b)
    for (op, apply), a in product(UNARY.items(), values):
        assert words.apply(op, a) == apply(a)


@pytest.mark.parametrize("condition", ["A << 1.5", "~(A * 1.5)", "is_pow2(2.0)", "log2(A * 2.0)"])
def test_a_float_has_no_bits_so_its_rule_rests(condition):
    assert_keeps(by(f"x + A => x when {condition}"), "x + 2")
