import pytest

from stagewise.languages import syntax as s
from stagewise.languages.effects import ANY, WORST, can_drop, commute, effects
from tests.passes.desugar.trees import ONE, READ, TWO, A, plus, x, y

g, call = s.Shared("g"), s.Call("f", ())


def test_an_assignment_reads_the_operands_of_its_place_but_not_the_place():
    does = effects(s.Assign(s.Element("a", x), g))
    assert (does.reads, does.loads, does.stores) == ({"x"}, {"g"}, {"a"})


def test_only_what_just_computes_a_value_can_be_dropped():
    assert can_drop(s.Binary("/", plus(x, g), TWO))
    assert not any(map(can_drop, [s.Binary("/", x, y), READ, call, s.Assign(x, y), s.While(x, ())]))


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (x, call, True),
        (g, call, False),
        (s.Assign(x, ONE), y, True),
        (s.Assign(s.Slot(0), ONE), s.Slot(0), False),
        (s.Checked(x, 0, 1), A, False),
        (s.Checked(x, 0, 1), s.Element("a", x), False),
        (s.Checked(x, 0, 1), s.Word("a", x), False),
        (s.Checked(x, 0, 1), g, True),
        (s.Goto("away"), s.Element("a", x), False),
        (s.Assign(x, ONE), s.Goto("away"), False),
    ],
)
def test_two_nodes_commute_unless_one_can_see_the_other(a, b, expected):
    assert commute(a, b) == commute(b, a) == expected


def test_a_sum_may_trap_only_where_words_are_short():
    assert commute(plus(x, y), A)
    assert not commute(plus(x, y), A, "trap16")


def test_a_production_with_no_rule_may_do_anything():
    assert effects(s.Times(ONE, ())) == WORST


def test_a_deep_sum_of_many_variables_may_read_any():
    e = x
    for index in range(10_000):
        e = plus(e, s.Slot(index))
    assert effects(e).reads is ANY
