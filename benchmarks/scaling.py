"""A compile of C to Wasm at level 2, reading included, against the same at a tenth of the size.

Memory is the peak of what Python allocates during the compile, so the interpreter's own does not
dilute the ratio.
"""

import tracemalloc
from functools import partial

from benchmarks.harness import Contestant, Figures, Row, WrongAnswer, race
from benchmarks.shapes import INPUT, SHAPES, Sample
from stagewise.compiler import compile, execute, read

SIZE = 500
GROWTH = 10


def compiling(sample: Sample, times: int = 1) -> Contestant:
    return Contestant(
        lambda _: [compile(read(sample.text, "c"), "wasm", level=2) for _ in range(times)],
        answer=lambda modules: execute(modules[0], INPUT).stdout == sample.stdout,
    )


def seconds(shape: str) -> Figures:
    """The small program is compiled ten times over, so that both meet as much of any noise."""
    large, small = SHAPES[shape](GROWTH * SIZE), SHAPES[shape](SIZE)
    figures = race(compiling(large), compiling(small, GROWTH), True, rounds=2)
    return Figures(figures.product, figures.peer / GROWTH)


def megabytes(shape: str) -> Figures:
    small, large = SHAPES[shape](SIZE), SHAPES[shape](GROWTH * SIZE)
    compiling(small).run(None)  # the first compile also loads the compiler
    return Figures(peak(large), peak(small), "MB")


def peak(sample: Sample) -> float:
    contestant = compiling(sample)
    tracemalloc.start()
    try:
        result = contestant.run(None)
        most = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    if not contestant.answer(result):
        raise WrongAnswer(f"stagewise did not print {sample.stdout}")
    return most / 1e6


ROWS = [
    Row(f"{what}-{shape}", "a tenth of the size", partial(measure, shape), at_most=13)
    for shape in SHAPES
    for what, measure in (("time", seconds), ("memory", megabytes))
]
