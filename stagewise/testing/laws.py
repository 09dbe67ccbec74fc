"""Checking and shrinking one tree, of any stages."""

import operator
from collections.abc import Callable
from typing import Any

from stagewise import Node, Pass, Pipeline
from stagewise.tools.checking.inquiry import inquire
from stagewise.tools.checking.law import STEPS, Law, as_pipeline
from stagewise.tools.checking.shrinking import shrink_fault
from stagewise.tools.checking.verdict import Verdict

Same = Callable[[Any, Any], bool]


def check(
    tree: Node,
    passes: Pipeline | Pass,
    *inputs: Any,
    same: Same = operator.eq,
    steps: int = STEPS,
    patience: float | None = None,
) -> Verdict:
    """Call each stage's interpreter with its tree and `inputs`, and blame the first pass after
    which the result is not the `same`. An exception is a result, compared by its class."""
    return inquire(_law(inputs, same, steps, patience), tree, as_pipeline(passes))


def shrink(
    tree: Node,
    passes: Pipeline | Pass,
    *inputs: Any,
    same: Same = operator.eq,
    steps: int = STEPS,
    patience: float | None = None,
) -> tuple[Any, Verdict]:
    """The smallest tree found for which `check` blames the same pass, and its verdict."""
    law, passes = _law(inputs, same, steps, patience), as_pipeline(passes)
    return shrink_fault(law, tree, passes, inquire(law, tree, passes))


def _law(inputs: tuple[Any, ...], same: Same, steps: int, patience: float | None) -> Law:
    return Law(inputs, _equal if same is operator.eq else same, steps, patience)


def _equal(expected: Any, actual: Any) -> bool:
    """`==` overlooks the kind of an `Outcome`'s trap. Other results must not load the compiler."""
    if type(expected).__module__ != "stagewise.languages.outcome":
        return bool(expected == actual)
    from stagewise.languages.outcome import same_meaning

    return same_meaning(expected, actual)
