"""A Hypothesis strategy for any stage, derived from its declaration."""

from collections.abc import Mapping
from functools import cache
from random import Random
from typing import Any

from hypothesis import strategies as st
from pyrsistent import pmap

from stagewise.framework import Language
from stagewise.tools.checking.grammar import PLAINEST, SCALARS, Dice, Grammar

STRATEGIES: dict[type, st.SearchStrategy[Any]] = {
    **{cls: st.sampled_from(values) for cls, values in SCALARS.items()},
    int: st.integers(-2, 3) | st.integers(-(2**31), 2**31 - 1),
    float: st.floats(),
    bytes: st.binary(max_size=4),
}


def trees(
    language: Language,
    *,
    size: int = 30,
    scalars: Mapping[type, st.SearchStrategy[Any]] = pmap(),
) -> st.SearchStrategy[Any]:
    """Trees of about `size` nodes at most. `scalars` replaces the strategy for `int`, `str`...

    They keep the stage's narrowings and scopes by construction, and its other invariants by
    drawing again.
    """
    grammar, strategies = Grammar(language, [*scalars]), {**STRATEGIES, **scalars}

    @st.composite
    def any_tree(draw: st.DrawFn) -> Any:
        budget = 1 + draw(_indices(size))  # `integers` would favour the smallest
        dice = Dice(lambda cls: draw(strategies[cls]), lambda of: of[draw(_indices(len(of)))])
        tree, fault = grammar.judged(dice, grammar.draw(dice, grammar.root, budget))
        if fault is None:
            return tree
        # Mending takes many tries, for which Hypothesis's own choices are too slow and too alike.
        pick = Random(draw(st.integers(0, 2**32))).choice
        dice = Dice(lambda cls: draw(scalars[cls]) if cls in scalars else pick(PLAINEST[cls]), pick)
        mended = grammar.mended(dice, tree)
        return None if mended is None else grammar.grown(dice, mended, budget, tries=budget)

    return any_tree().filter(lambda tree: tree is not None)


@cache
def _indices(count: int) -> st.SearchStrategy[int]:
    return st.sampled_from(range(count))
