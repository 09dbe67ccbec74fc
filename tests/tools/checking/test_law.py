import math
import subprocess
import sys

import pytest

from stagewise import Language, Pipeline, SourceError, rewrite, transform
from stagewise.testing import check, shrink
from tests.tools.checking.arithmetic import (
    Add,
    Div,
    Expr,
    Full,
    Neg,
    NoSub,
    Num,
    Spin,
    Sub,
    evaluate,
    fold_neg,
    remove_sub,
    wrong_sub,
)  # fmt: skip

TREE = Add(Num(10), Div(Sub(Num(50), Neg(Num(2))), Num(4)))
Spinning = Full.extend("Spinning", add=[Spin])


def test_right_passes_are_ok():
    verdict = check(TREE, remove_sub >> fold_neg)
    assert (verdict.ok, verdict.blamed, verdict.expected) == (True, None, 23)
    assert verdict.changed == ("remove-sub", "fold-neg")


def test_the_first_wrong_pass_is_blamed_with_both_results_and_a_diff():
    verdict = check(TREE, wrong_sub >> fold_neg)
    assert (verdict.status, verdict.blamed) == ("wrong", "remove-sub")
    assert (verdict.expected, verdict.actual) == (23, -3)
    assert "--- before remove-sub (Full)" in str(verdict)


def test_a_pass_is_blamed_though_a_later_one_undoes_its_fault():
    @transform(Full, Full)
    def negate(tree):
        return Neg(tree)

    assert check(TREE, negate >> negate).blamed == "negate"


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (lambda: Sub(Num(1), Num(2)), "broke its schema"),
        (lambda: {}["k"], "raised KeyError"),
        (Spin, "run far longer"),
    ],
)
def test_a_pass_is_blamed_for_more_than_a_wrong_value(result, reason):
    @transform(Full, Spinning.extend("Target", remove=[Sub]))
    def bad(tree):
        return result()

    verdict = check(TREE, bad)
    assert verdict.blamed == "bad"
    assert reason in verdict.reason


def test_a_pass_is_blamed_for_leaving_a_tree_that_its_target_reads_otherwise():
    @transform(NoSub, NoSub.extend("Floored", interpreter=lambda e: evaluate(e) // 1))
    def forget(tree):
        return tree

    @rewrite(forget.target, forget.target)
    def commute(e: Add):
        return Add(e.right, e.left)

    tree = Add(Num(3), Div(Num(1), Num(2)))
    assert check(tree, forget).blamed == check(tree, forget >> commute).blamed == "forget"
    assert check(Num(1), forget).ok


def test_a_program_that_does_not_end_is_undecided():
    @transform(Spinning, Spinning)
    def keep(tree):
        return tree

    verdict = check(Spin(), keep, steps=1000)
    assert (verdict.status, verdict.ok) == ("undecided", False)


def test_a_pass_that_rejects_the_program_is_not_blamed():
    @rewrite(Full, Full)
    def refuse(e: Div):
        raise SourceError("no division here", at=e)

    assert check(TREE, refuse).status == "undecided"


def test_a_dropped_exception_is_a_change_of_meaning():
    @rewrite(Full, Full)
    def zero_over_anything(e: Div):
        return Num(0) if e.left == Num(0) else e

    assert check(Div(Num(0), Num(0)), zero_over_anything).blamed == "zero-over-anything"
    assert check(Sub(Div(Num(1), Num(0)), Num(1)), remove_sub).ok


def test_the_user_says_what_counts_as_equal():
    @rewrite(Full, Full)
    def distribute(e: Div):
        return Add(Div(e.left.left, e.right), Div(e.left.right, e.right))

    tree = Div(Add(Num(1), Num(2)), Num(10))
    assert check(tree, distribute).status == "wrong"
    assert check(tree, distribute, same=math.isclose).ok


def test_a_stage_that_cannot_be_run_is_listed_and_widens_the_blame():
    Opaque = Language("Opaque", Expr, Full.productions)

    @rewrite(Full, Opaque)
    def hide(e: Num):
        return Num(e.value + 1)

    verdict = check(TREE, hide >> remove_sub)
    assert (verdict.unchecked, verdict.suspects) == (("Opaque",), ("hide", "remove-sub"))
    assert check(TREE, hide).status == "undecided"


@pytest.mark.parametrize(("middle", "blamed"), [(remove_sub, None), (wrong_sub, "remove-sub")])
def test_a_carried_production_means_what_it_expands_to(middle, blamed):
    class Twice(Expr):
        operand: Expr

    @rewrite(Full, Full.extend("WithTwice", add=[Twice]))
    def introduce(e: Add):
        return Twice(e.left) if e.left == e.right else e

    @rewrite(NoSub.extend("NoSubWithTwice", add=[Twice]), NoSub)
    def expand(e: Twice):
        return Add(e.operand, e.operand)

    verdict = check(Add(TREE, TREE), Pipeline(introduce, middle, expand))
    assert (verdict.ok, verdict.blamed, verdict.unchecked) == (blamed is None, blamed, ())


def test_shrinking_keeps_the_blame_and_reaches_the_smallest_tree():
    smallest, verdict = shrink(TREE, wrong_sub >> fold_neg)
    assert smallest in (Sub(Num(0), Num(1)), Sub(Num(1), Num(0)))
    assert verdict.blamed == "remove-sub"


def test_checking_ones_own_stages_loads_none_of_the_compiler():
    script = """
import sys
from stagewise.testing import preserves_meaning
from tests.tools.checking.arithmetic import remove_sub
preserves_meaning(remove_sub, count=5)()
print([m for m in sys.modules if m.startswith(("stagewise.compiler", "stagewise.languages"))])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@rewrite(Full, Full)
def off_by_one(e: Num):
    return Num(e.value + 1)


def with_interpreter(interpreter):
    stage = Full.extend("Mine", interpreter=interpreter)
    return rewrite(stage, stage)(off_by_one.function)


def unfinished(e):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("interpreter", "words"),
    [
        (lambda e: e.valeu, "lambda e: e.valeu"),
        (lambda e: undefined, "NameError"),  # noqa: F821
        (lambda e: e + 1, "TypeError"),
        (unfinished, "in unfinished"),
        (lambda e: None, "returns None"),
    ],
)
def test_a_broken_interpreter_clears_no_pass(interpreter, words):
    verdict = check(Num(1), with_interpreter(interpreter))
    assert verdict.status == "undecided"
    assert words in verdict.reason


def test_an_error_that_the_interpreter_means_is_a_result_and_shows_its_place():
    def positive(e):
        if e.value < 1:
            raise NameError(e.value)
        return 1

    assert check(Num(-5), with_interpreter(positive)).ok
    verdict = check(Num(0), with_interpreter(positive))
    assert verdict.blamed == "off-by-one"
    assert "raise NameError(e.value)" in verdict.reason


def test_an_interpreter_that_exits_is_compared_by_its_code():
    verdict = check(Num(0), with_interpreter(lambda e: sys.exit(e.value)))
    assert verdict.blamed == "off-by-one"


def test_an_ok_says_what_was_compared_and_what_was_not():
    @rewrite(NoSub, Language("Opaque", Expr, Full.productions))
    def hide(e: Num):
        return Num(0)

    verdict = check(TREE, remove_sub >> hide)
    assert (verdict.changed, verdict.cleared) == (("remove-sub", "hide"), ("remove-sub",))
    assert verdict.reason == (
        "2 of 2 passes changed the program; hide could not be checked, "
        "and the rest kept its meaning: the result 23.0"
    )


@pytest.mark.parametrize("knows_it", [False, True])
def test_a_wrong_expander_is_suspected_and_blamed_if_the_production_has_a_meaning(knows_it):
    class Thrice(Expr):
        operand: Num

    def run(e):
        if isinstance(e, Sub):
            return run(e.left) - run(e.right)
        return 3 * e.operand.value if isinstance(e, Thrice) else Full.interpreter(e)

    @rewrite(Full, Full.extend("WithThrice", add=[Thrice], interpreter=run if knows_it else None))
    def introduce(e: Div):
        return Thrice(Num(4))

    @rewrite(NoSub.extend("NoSubWithThrice", add=[Thrice]), NoSub)
    def expand(e: Thrice):
        return Add(e.operand, e.operand)

    verdict = check(Sub(Div(Num(24), Num(2)), Num(1)), Pipeline(introduce, remove_sub, expand))
    assert verdict.suspects == (("expand",) if knows_it else ("introduce", "expand"))
    assert "expand" in verdict.reason


@pytest.mark.parametrize("error", [ValueError, AssertionError, KeyError])
def test_an_interpreter_that_always_raises_shows_nothing(error):
    def unfinished(tree):
        raise error("to do")

    @rewrite(stage := Full.extend("Unfinished", interpreter=unfinished), stage)
    def wrong(e: Num):
        return Num(e.value + 1)

    verdict = check(Add(Num(1), Num(2)), wrong)
    assert verdict.status == "undecided"
    assert "in unfinished" in verdict.reason


def one_pass(interpreter, target_interpreter=None, by=1):
    source = Full.extend("Source", interpreter=interpreter)

    @rewrite(source, source.extend("Target", interpreter=target_interpreter))
    def shift(e: Num):
        return Add(e, Num(by))

    return shift


def test_a_result_that_is_always_the_same_list_is_compared_by_what_it_held():
    output = []

    def printing(tree):
        output[:] = [Full.interpreter(tree)]
        return output

    assert check(Num(1), one_pass(printing)).blamed == "shift"


def test_each_run_has_its_own_input():
    reading = one_pass(lambda tree, numbers: numbers.pop() + Full.interpreter(tree), by=0)
    assert check(Num(1), reading, [5, 6]).ok


@pytest.mark.parametrize("later", [lambda tree: tree.vlaue, lambda tree: None])
def test_a_broken_interpreter_of_a_later_stage_gets_no_pass_blamed(later):
    verdict = check(Num(1), one_pass(Full.interpreter, later, by=0))
    assert verdict.status == "undecided"
    assert "the interpreter of Target" in verdict.reason


@pytest.mark.parametrize("interpreter", [lambda tree: float("nan"), lambda tree: lambda: tree])
def test_a_result_that_never_equals_itself_gets_no_pass_blamed(interpreter):
    verdict = check(Num(1), one_pass(interpreter, by=0))
    assert verdict.status == "undecided"
    assert "two runs of one program differ" in verdict.reason


def test_a_verdict_can_show_a_huge_number():
    assert "<int>" in str(check(Num(1), one_pass(lambda tree: 10**5000 * Full.interpreter(tree))))
