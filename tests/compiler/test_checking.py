import pytest

from stagewise import rewrite
from stagewise.compiler import LimitError, check, compile, execute, interpret, pipeline, read
from stagewise.languages.core import Core
from stagewise.languages.flat import Flat
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Binary, Const, Expr
from tests.targets import EVERY_TARGET
from tests.tools.checking.arithmetic import Num, Sub, wrong_sub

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


class Double(Expr):
    operand: Expr


@pytest.mark.parametrize(("factor", "blamed"), [(2, None), (3, "find-doubles")])
@pytest.mark.parametrize("level", [0, 2])
def test_a_production_that_a_plugin_carries_is_checked_by_its_expansion(level, factor, blamed):
    @rewrite(Core, Core.extend("Doubles", add=[Double]))
    def find_doubles(e: Binary):
        return Double(e.left) if (e.op, e.right) == ("*", Const(factor)) else e

    @rewrite(Flat.extend("FlatDoubles", add=[Double]), Flat)
    def expand_doubles(e: Double):
        return Binary("<<", e.operand, Const(1))

    passes = pipeline("vm", level).insert_before("stack-code", expand_doubles)
    passes = passes.insert_after("splice-blocks", find_doubles)
    program = read("read x; while x * 2 < 50 do { x := x * 2 + 1; write x * 3 }")
    verdict = check(program, passes, "3")
    assert (verdict.ok, verdict.blamed, verdict.unchecked) == (blamed is None, blamed, ())
    assert "find-doubles" in verdict.changed

    # A dump may be taken while the production is on its way.
    half_way = passes.until("assign-slots")(program)
    resumed = check(half_way, passes.since("generate-labels"), "3")
    assert (resumed.ok, resumed.expected.trap) == (True, None)


def test_a_stage_whose_interpreter_takes_no_input_is_checked_without_one():
    tree = Sub(Num(3), Num(1))
    assert check(tree, wrong_sub).blamed == "remove-sub"
    with pytest.raises(TypeError, match=r"the interpreter evaluate\(e\) cannot take"):
        check(tree, wrong_sub, stdin="1")


@pytest.mark.parametrize("target", ["vm", "wasm", "jvm", "sf4", "csc488"])
def test_each_optional_pass_can_be_left_out_alone(target):
    passes = pipeline(target)
    for each in passes:
        assert not each.optional or each.name not in passes.without(each.name)
