import pytest

from stagewise import rewrite
from stagewise.languages.core import Core
from stagewise.languages.syntax import Binary, Const
from stagewise.testing import grade, preserves_meaning
from tests.checking.arithmetic import fold_neg, remove_sub, wrong_sub


@rewrite(Core, Core)
def minus_to_plus(e: Binary):
    return Binary("+", e.left, Binary("*", e.right, Const(-1))) if e.op == "-" else e


@rewrite(Core, Core)
def strict_to_loose(e: Binary):
    return e.replace(op="<=") if e.op == "<" else e


test_a_right_pass_of_ones_own_stages_passes = preserves_meaning(remove_sub >> fold_neg)
test_a_right_pass_of_the_compilers_stages_passes = preserves_meaning(minus_to_plus, count=20)


def test_a_wrong_pass_fails_with_a_small_source_program():
    with pytest.raises(AssertionError, match="wrong: strict-to-loose ") as failure:
        preserves_meaning(strict_to_loose)()
    assert len(str(failure.value).rpartition("\n\n")[2].splitlines()) <= 10


def test_each_submitted_pass_is_graded_alone():
    marks = grade(remove_sub >> fold_neg, [wrong_sub, fold_neg])
    assert [mark.verdict.status for mark in marks.values()] == ["wrong", "ok"]
    assert marks["remove-sub"].example.startswith("(Sub (Num ")
