import pytest

from stagewise import Language, Node, Pipeline, SchemaError, rewrite
from stagewise.testing import check


class Num(Node):
    value: int


Natural = Language("Natural", Num, [Num], invariants={"it is not negative": lambda n: n.value >= 0})
Small = Natural.extend(
    "Small", invariants={"it is small": lambda n: [(n, "too big")] * (n.value > 9)}
)


@rewrite(Natural, Natural)
def shift(n: Num, *, by: int = -1):
    return Num(n.value + by)


@rewrite(Natural, Small)
def admit(n: Num):
    return n


TRUSTED = Pipeline(shift).trusted()


def test_a_trusted_pass_is_not_checked_for_what_its_input_promised():
    assert TRUSTED(Num(0)) == Num(-1)


def test_it_is_checked_for_what_is_new():
    with pytest.raises(SchemaError, match=r"output of admit.*it is small: too big"):
        Pipeline(admit).trusted()(Num(10))


def test_it_is_checked_once_configured_or_given_another_stage():
    for passes in TRUSTED.configure("shift", by=-2), admit >> TRUSTED:
        with pytest.raises(SchemaError, match=r"output of shift.*not negative"):
            passes(Num(0))


def test_check_trusts_no_pass():
    assert check(Num(0), TRUSTED).blamed == "shift"


def test_a_later_pass_is_not_blamed_for_what_a_trusted_one_broke():
    with pytest.raises(SchemaError, match="the input of shift#2 is wrong"):
        (TRUSTED >> shift)(Num(0))


def test_trust_renames_no_pass():
    assert [each.name for each in (shift >> shift).without("shift").trusted()] == ["shift#2"]
