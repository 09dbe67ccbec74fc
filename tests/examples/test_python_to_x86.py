import platform
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings

from examples.python_to_x86 import pipeline, read, run_natively
from examples.python_to_x86.stages import Python
from stagewise import SourceError
from stagewise.testing import trees
from tests.examples.round_trip import assert_reads_back
from tests.passes.texts import assert_rewrites

PROGRAMS = [
    (Path(__file__).parents[2] / "examples/python_to_x86/gcd.txt").read_text(),
    "print(int(input()) - (int(input()) - 1) * -3)",
    "x = 1\nprint((lambda x: (lambda x: x * 10)(x + 1) + x)(x + 1) + x)",
    "x = 5000000000\ny = x\nprint(y + 6000000000 if 4000000000 < y else 0)",
    "if int(input()) < 0 and int(input()) or not 0:\n  print(int(input()))\nelse:\n  pass",
    "n = 3\nwhile (n if n != 1 else 0) or n - 1:\n  print(n)\n  n = n - 1",
    "",
]
INPUTS = (84, 36)


def by_python(text):
    printed = []
    exec(text, {"print": printed.append, "input": iter(INPUTS).__next__})
    return printed


@pytest.mark.parametrize("text", PROGRAMS)
def test_every_stage_prints_what_python_prints(text):
    for step in pipeline.steps(read(text)):
        assert step.by.source.interpreter(step.before, *INPUTS) == by_python(text)
        assert step.by.target.interpreter(step.after, *INPUTS) == by_python(text)
        assert step.by.target.parse(step.by.target.unparse(step.after)) == step.after


@pytest.mark.skipif(
    not shutil.which("gcc") or (platform.system(), platform.machine()) != ("Linux", "x86_64"),
    reason="needs gcc on x86-64 Linux",
)
@pytest.mark.parametrize("text", PROGRAMS)
def test_the_executable_prints_what_python_prints(text):
    assert run_natively(pipeline(read(text)), *INPUTS) == by_python(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("if 1:\n  x = 1\nprint(x)", "3:7: x may have no value"),
        ("print(1 / 2)", "1:7: this expression is not in the subset"),
        ("import os", "1:1: this statement"),
        ("x = = 1", "1:5: invalid syntax"),
    ],
)
def test_what_is_outside_the_subset_is_refused_at_its_place(text, message):
    with pytest.raises(SourceError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("name", "example"),
    [
        ("shrink", "a = 1; print(not a and 2 or 3)  =>  "
                   "a = 1; print((1 if (2 if (0 if a else 1) else 0) else 3))"),
        ("uniquify", "x = 1; print((let x = x in x) + x)  =>  "
                     "x.1 = 1; print((let x.2 = x.1 in x.2) + x.1)"),
        ("remove-complex-operands", "print(1 * 2 + 3)  =>  print((let t.1 = 1 * 2 in t.1 + 3))"),
    ],
)  # fmt: skip
def test_a_pass_over_trees_does_what_its_rule_says(name, example):
    assert_rewrites(pipeline[name], example)


def test_the_code_after_a_conditional_gets_one_block_that_both_arms_go_to():
    example = """
        x = (1 if 2 < 3 else 4)  =>  start:
        print(x)                         if 2 < 3 goto block.2 else goto block.3
                                     block.3:
                                         x = 4
                                         goto block.1
                                     block.2:
                                         x = 1
                                         goto block.1
                                     block.1:
                                         print(x)
                                         stop
    """
    assert_rewrites(pipeline["explicate-control"], example)


def test_arithmetic_and_comparisons_go_through_rax():
    example = """
        start:                                      =>  start:
            x = 1 + 2                                       movq $1, %rax
                                                            addq $2, %rax
                                                            movq %rax, x
            if x < 3 goto start else goto end               movq x, %rax
                                                            cmpq $3, %rax
                                                            jl start
                                                            jmp end
        end:                                            end:
            stop                                            jmp conclusion
    """
    assert_rewrites(pipeline["select-instructions"], example)


def test_variables_get_homes_and_a_move_between_two_goes_through_a_register():
    example = """
        start:              =>  start:
            movq $1, x              movq $1, -8(%rbp)
            movq x, y               movq -8(%rbp), %r11
                                    movq %r11, -16(%rbp)
            jmp conclusion          jmp conclusion
    """
    assert_rewrites(pipeline.since("assign-homes"), example)


@pytest.mark.parametrize("text", PROGRAMS)
def test_every_stage_reads_back_its_text_of_a_sample_program(text):
    assert_reads_back(pipeline, read(text))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(trees(Python))
def test_every_stage_reads_back_its_text_of_a_generated_program(program):
    assert_reads_back(pipeline, program)
