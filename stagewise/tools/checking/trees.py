"""A Hypothesis strategy for any stage, derived from its declaration."""

from collections.abc import Mapping, Sequence
from functools import cache
from random import Random
from typing import Any

from hypothesis import strategies as st
from pyrsistent import pmap

from stagewise.framework import Language, Node
from stagewise.tools.checking.fragments import Lore
from stagewise.tools.checking.grammar import PLAINEST, SCALARS, Dice, Grammar
from stagewise.tools.checking.growth import WILD, Grower
from stagewise.tools.checking.places import size_of
from stagewise.tools.interpreting import takes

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
    running: bool = True,
) -> st.SearchStrategy[Any]:
    """Trees of about `size` nodes at most. `scalars` replaces the strategy for `int`, `str`...

    The trees keep the stage's narrowings and scopes by construction, and its other invariants by
    being drawn again. With `running`, most run to a value, if the interpreter takes no input.
    """
    grammar, strategies = Grammar(language, [*scalars]), {**STRATEGIES, **scalars}
    run = language.interpreter
    grower = Grower(grammar, () if running and run and not takes(run, [None]) else None)

    @st.composite
    def any_tree(draw: st.DrawFn, lore: Lore) -> Any:
        budget = 1 + draw(_indices(size))  # `integers` would favour the smallest
        # Growing takes many tries, for which Hypothesis's own choices are too slow and too alike.
        pick = (random := Random(draw(st.integers(0, 2**32)))).choice

        def dice_for(values: Mapping[type, Sequence[Any]]) -> Dice:
            return Dice(
                lambda cls: draw(scalars[cls]) if cls in scalars else pick(values[cls]), pick
            )

        tree: Node | None = None
        if lore.trees and draw(_indices(100)) >= 100 * WILD:
            tree = grower.seed(random)
        if tree is None or size_of(tree) > budget:
            dice = Dice(lambda cls: draw(strategies[cls]), lambda of: of[draw(_indices(len(of)))])
            tree, fault = grammar.judged(dice, grammar.draw(dice, grammar.root, budget))
            tree = tree if fault is None else grammar.mended(dice_for(PLAINEST), tree)
        return tree and grower.grown(tree, budget, random, dice_for(SCALARS))

    # Learning is slow, so it is done before the first example, which Hypothesis times.
    return st.deferred(lambda: any_tree(grower.lore)).filter(lambda tree: tree is not None)


@cache
def _indices(count: int) -> st.SearchStrategy[int]:
    return st.sampled_from(range(count))
