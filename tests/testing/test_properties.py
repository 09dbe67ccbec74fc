import math
import subprocess
import sys

import pytest

from stagewise import Language, Pipeline, SourceError, rewrite
from stagewise.languages.core import Core
from stagewise.languages.syntax import Binary, Const
from stagewise.testing import grade, preserves_meaning
from tests.tools.checking.arithmetic import Expr, Full, Neg, Num, fold_neg, remove_sub, wrong_sub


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


def test_same_is_ignored_with_a_warning_on_the_built_in_stages():
    with pytest.warns(UserWarning, match="`same` is ignored"):
        marks = grade(Pipeline(minus_to_plus), [minus_to_plus], same=math.isclose, count=3)
    assert marks["minus-to-plus"].verdict.ok


def test_each_submitted_pass_is_graded_alone():
    marks = grade(remove_sub >> fold_neg, [wrong_sub, fold_neg])
    assert [mark.verdict.status for mark in marks.values()] == ["wrong", "ok"]
    assert marks["remove-sub"].example.startswith("(Sub (Num ")


def zeroing(source, target):
    @rewrite(source, target)
    def zero(e: Neg):
        return Num(0)

    return zero


def test_an_interpreter_that_never_gives_a_result_fails_the_test():
    stage = Full.extend("Mine", interpreter=lambda e: {}["key"])
    with pytest.raises(AssertionError, match=r'(?s)nothing was compared.*\{\}\["key"\]'):
        preserves_meaning(zeroing(stage, stage))()


def test_examples_that_a_pass_left_alone_do_not_clear_it():
    stage = Full.extend("Mine", interpreter=lambda e: e.opernad if e.contains(Neg) else 1)
    with pytest.raises(AssertionError, match=r"(?s)no example that zero changed.*opernad"):
        preserves_meaning(zeroing(stage, stage))()


def test_a_submitted_pass_that_no_run_follows_gets_no_ok():
    zero = zeroing(remove_sub.target, Language("Opaque", Expr, Full.productions))
    assert grade(Pipeline(remove_sub, zero), [zero])["zero"].verdict.status == "undecided"


def test_a_pass_that_never_fired_is_named():
    @rewrite(Full, Full)
    def idle(e: Num):
        return e

    with pytest.warns(UserWarning, match="idle changed none of them"):
        preserves_meaning(idle, count=5)()


def test_the_examples_do_not_depend_on_the_modules_that_are_loaded(tmp_path):
    (tmp_path / "numbers_of_mine.py").write_text(f"NUMBERS = {[*range(5000, 5100)]}")
    script = """
from hypothesis import strategies
from stagewise.tools.fuzzing.sampling import sample
before = sample(strategies.integers(), 300)
import numbers_of_mine
print(sample(strategies.integers(), 300) == before)
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"True\n"


def test_a_submitted_pass_that_rejects_what_the_reference_accepts_is_wrong():
    @rewrite(Full, Full, name="keep")
    def reference(e: Num):
        return e

    @rewrite(Full, Full, name="keep")
    def submitted(e: Num):
        if e.value:
            raise SourceError("not done")
        return e

    assert grade(Pipeline(reference), [submitted])["keep"].verdict.blamed == "keep"
