import math
from pathlib import Path
from random import Random

import pytest

from examples.typed_expressions import generator, pipeline, read
from stagewise import SourceError
from tests.examples.round_trip import assert_reads_back

BALL = (Path(__file__).parents[2] / "examples/typed_expressions/ball.txt").read_text()
SAMPLES = [
    (BALL, (10.0, 1), (10 - 9.81 / 2, 1)),
    (BALL, (10.0, 3), (0.0, 3)),
    ("fun (n: int) => n / 0", (-1,), -math.inf),
    ("fun (n: int) => let n = n < 2 in {a = {b = n, c = 2}}.a", (1,), (True, 2)),
    ("fun (letter: int) => if true then letter * letter else 1", (2**32,), 0),
]


@pytest.mark.parametrize(("text", "inputs", "result"), SAMPLES)
def test_every_stage_gives_the_same_value(text, inputs, result):
    for step in pipeline.steps(read(text)):
        assert repr(step.by.source.interpreter(step.before, *inputs)) == repr(result)
        assert repr(step.by.target.interpreter(step.after, *inputs)) == repr(result)
        assert step.by.target.parse(step.by.target.unparse(step.after)) == step.after


def test_constants_fold_through_records_and_conversions():
    steps = pipeline.steps(read("fun () => {x = 1, y = 2}.y * 1.5"))
    assert [step.by.target.show(step.after.body) for step in steps] == [
        "(({x = 1:int, y = 2:int}:{x: int, y: int}.y):int * 1.5:float):float",
        "(float(({x = 1:int, y = 2:int}:{x: int, y: int}.y):int):float * 1.5:float):float",
        "(float(((1:int, 2:int):{x: int, y: int}[1]):int):float * 1.5:float):float",
        "3.0:float",
    ]


def test_every_stage_reads_back_its_text_of_sample_and_generated_functions():
    samples = [text for text, _, _ in SAMPLES]
    infinities = "fun () => {a = 1 / 0, b = (0 - 1) / 0, c = 0.0 * (0 - 1), d = 0 / 0}"
    generated = [generator.function(Random(seed), 12) for seed in range(40)]
    for text in [*samples, infinities, *generated]:
        assert_reads_back(pipeline, read(text))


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


def test_an_error_about_a_long_type_has_one_line():
    record = "{" + ", ".join(f"field{n} = 1" for n in range(20)) + "}"
    with pytest.raises(SourceError) as caught:
        pipeline(read(f"fun () => {record}.z"))
    assert str(caught.value).endswith(f"{record.replace(' = 1', ': int')} has no field z")
