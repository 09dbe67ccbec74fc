import math
from pathlib import Path

import pytest

from examples.typed_expressions import pipeline, read
from examples.typed_expressions.syntax import FLOAT, Const
from stagewise import SourceError

BALL = (Path(__file__).parents[2] / "examples/typed_expressions/ball.txt").read_text()


@pytest.mark.parametrize(
    ("text", "inputs", "result"),
    [
        (BALL, (10.0, 1), (10 - 9.81 / 2, 1)),
        (BALL, (10.0, 3), (0.0, 3)),
        ("fun (n: int) => n / 0", (-1,), -math.inf),
        ("fun (n: int) => let n = n < 2 in {a = {b = n, c = 2}}.a", (1,), (True, 2)),
        ("fun (letter: int) => if true then letter * letter else 1", (2**32,), 0),
    ],
)
def test_every_stage_gives_the_same_value(text, inputs, result):
    for step in pipeline.steps(read(text)):
        assert repr(step.by.source.interpreter(step.before, *inputs)) == repr(result)
        assert repr(step.by.target.interpreter(step.after, *inputs)) == repr(result)
        assert step.by.target.parse(step.by.target.unparse(step.after)) == step.after


def test_constants_fold_through_records_and_conversions():
    assert pipeline(read("fun () => {x = 1, y = 2}.y * 1.5")).body == Const(3.0, type=FLOAT)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 + true", "2:5: expected int or float, not bool"),
        ("if 1 then 2 else 3", "2:4: expected bool, not int"),
        ("if true then {a = 1} else 3.0", "2:27: expected {a: int}, not float"),
        ("{a = 1}.b", "2:9: {a: int} has no field b"),
        ("{a = 1, a = 2}", "2:9: a is given twice"),
        ("(let x = 1 in x) + x", "2:20: x is not defined"),
        ("1 + * 2", "2:5: unexpected '*'"),
    ],
)
def test_an_error_is_reported_at_its_place(body, message):
    with pytest.raises(SourceError) as caught:
        pipeline(read(f"fun () =>\n{body}"))
    assert str(caught.value) == message
