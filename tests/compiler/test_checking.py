import pytest

from stagewise import rewrite
from stagewise.compiler import LimitError, check, compile, execute, interpret, pipeline, read
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Binary
from tests.targets import EVERY_TARGET

COUNT_DOWN = "proc f(n) if n > 0 then return 1 + f(n - 1); print f(%s)"


@pytest.mark.parametrize(
    ("text", "target", "reason"),
    [
        ("while true do skip", "vm", "did not end"),
        (COUNT_DOWN % 1_000_000, "vm", "too deep"),
        (COUNT_DOWN % 9_000, "csc488", "too deep"),
        ("x := readnumb(); print x * x", "csc488", "16 bits"),
        ("print 100000", "csc488", "refuses"),
    ],
)
def test_what_proves_nothing_is_undecided(text, target, reason):
    verdict = check(read(text, "toy"), pipeline(target), "1000", steps=200_000)
    assert (verdict.status, verdict.blamed) == ("undecided", None)
    assert reason in verdict.reason


def test_a_pass_that_makes_a_recursion_endless_is_blamed():
    @rewrite(Linear, Linear)
    def count_up(e: Binary):
        return e.replace(op="+") if e.op == "-" else e

    passes = pipeline("vm", 0).insert_after("naive-scheme", count_up)
    assert check(read(COUNT_DOWN % 500, "toy"), passes).blamed == "count-up"


@pytest.mark.parametrize("limit", [{"steps": 10_000}, {"seconds": 0.2}], ids=["steps", "seconds"])
@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_run_can_be_limited(target, limit):
    program = read("while true do x := 1 - x")
    with pytest.raises(LimitError):
        interpret(program, **limit)
    with pytest.raises(LimitError):
        execute(compile(program, target), **limit)
