from contextlib import suppress
from itertools import product

import pytest

from stagewise.languages.operators import BINARY, MEANINGS, NEGATED, SWAPPED, UNARY

MIN, MAX = -2147483648, 2147483647


@pytest.mark.parametrize(
    ("a", "op", "b", "result"),
    [
        (MAX, "+", 1, MIN), (MIN, "-", 1, MAX), (65536, "*", 65537, 65536), (MIN, "*", -1, MIN),
        (7, "/", 2, 3), (-7, "/", 2, -3), (7, "/", -2, -3), (-7, "/", -2, 3),
        (MIN, "/", -1, MIN), (MIN, "/", 1, MIN), (0, "/", -5, 0),
        (7, "%", 3, 1), (-7, "%", 3, -1), (7, "%", -3, 1), (-7, "%", -3, -1), (MIN, "%", -1, 0),
        (-2, "&", 7, 6), (-8, "|", 3, -5), (-1, "^", 5, -6),
        (1, "<<", 31, MIN), (1, "<<", 33, 2), (3, "<<", -1, MIN),
        (-8, ">>", 1, -4), (8, ">>", 32, 8),
        (2, "==", 2, 1), (2, "!=", 2, 0), (MIN, "<", MAX, 1), (2, "<=", 2, 1), (2, ">", 2, 0),
        (-1, ">=", 0, 0),
    ],
)  # fmt: skip
def test_a_binary_operator_gives_a_32_bit_word(a, op, b, result):
    assert repr(BINARY[op](a, b)) == repr(result)  # an int, never a bool


@pytest.mark.parametrize(("op", "a", "result"), [("-", 5, -5), ("-", MIN, MIN), ("~", MAX, MIN)])
def test_a_unary_operator_gives_a_32_bit_word(op, a, result):
    assert UNARY[op](a) == result


@pytest.mark.parametrize("op", MEANINGS)
def test_the_table_says_what_each_operator_does(op):
    apply, swapped, _, unit, overflows, traps = MEANINGS[op]
    short, results = (-32767, -2, -1, 0, 1, 2, 32766, 32767), {}
    for a, b in product(short, repeat=2):
        with suppress(ZeroDivisionError):
            results[a, b] = apply(a, b)
    assert {*results} == {(a, b) for a, b in product(short, repeat=2) if b or not traps}
    assert unit is None or all(results[a, unit] == a for a in short)
    assert swapped is None or all(BINARY[swapped](b, a) == c for (a, b), c in results.items())
    assert overflows or all(abs(c) <= 32767 for c in results.values())


@pytest.mark.parametrize("op", NEGATED)
def test_a_relation_can_be_negated_and_swapped(op):
    for a in (0, 1, 2):
        assert BINARY[NEGATED[op]](a, 1) == 1 - BINARY[op](a, 1)
        assert BINARY[SWAPPED[op]](1, a) == BINARY[op](a, 1)
