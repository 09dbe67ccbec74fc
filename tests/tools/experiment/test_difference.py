import pytest

from stagewise.compiler import Outcome
from stagewise.tools.checking.trial import Printed, Raised
from stagewise.tools.experiment.measuring.difference import difference

LONG = "same\n" * 100_000


@pytest.mark.parametrize(
    ("expected", "actual", "message"),
    [
        (20, -20, "expected 20, not -20"),
        (1, Raised(KeyError("x")), "expected 1, not raises KeyError: 'x'"),
        (
            Outcome(LONG + "x = 12\n"),
            Outcome(LONG + "x = 13\n"),
            r"stdout, line 100,001, column 6: expected 'x = 12\n', not 'x = 13\n'",
        ),
        (Outcome("1\n2"), Outcome("1\n"), "stdout, line 2, column 1: expected '2', not ''"),
        (Outcome(LONG), Outcome(LONG, 3), "exit_code: expected 0, not 3"),
        (
            Outcome("ab"),
            Outcome("a", 70, "overflow"),
            "stdout, line 1, column 2: expected 'ab', not 'a'; exit_code: expected 0, not 70; "
            "trap: expected None, not 'overflow'",
        ),
        (
            "0" * 999 + "1" * 99,
            "0" * 999,
            f"line 1, column 1,000: expected '...{'0' * 60}{'1' * 30}...', not '...{'0' * 60}'",
        ),
        (b"a\xff", b"a\n", r"line 1, column 2: expected 'aÿ', not 'a\n'"),
        ([0] * 999 + [(1, 2)], [0] * 999 + [(1, 3)], "[999][1]: expected 2, not 3"),
        ([0] * 999, [0] * 998, "length: expected 999, not 998"),
        (Printed(LONG, 1), Printed(LONG, 2), "result: expected 1, not 2"),
    ],
    ids=range(11),
)
def test_the_message_has_the_first_difference_and_its_place(expected, actual, message):
    assert difference(expected, actual) == message


def test_any_other_long_value_is_cut_around_the_difference():
    table = dict.fromkeys(range(1000), "same")
    message = difference(table, table | {700: "other"})
    assert message.startswith("character ") and "700: 'other'" in message and len(message) < 250
