import platform
import shutil
from pathlib import Path

import pytest

from examples.python_to_x86 import pipeline, read, run_natively
from stagewise import SourceError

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
