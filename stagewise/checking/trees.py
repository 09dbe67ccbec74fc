"""A Hypothesis strategy for any stage, derived from its declaration."""

import enum
import math
from collections.abc import Mapping
from typing import Any

from hypothesis import strategies as st
from pyrsistent import pmap

from stagewise import FrozenMap, Language, SchemaError
from stagewise.framework import kinds
from stagewise.framework.kinds import AnyOf, Child, Exactly, Fixed, Kind, Many, Scalar, Table
from stagewise.framework.shape import SHAPES

SCALARS: dict[type, st.SearchStrategy[Any]] = {
    int: st.integers(-2, 3) | st.integers(-(2**31), 2**31 - 1),
    float: st.floats(),
    str: st.sampled_from("xyz"),  # few, so that a use often meets its binding
    bytes: st.binary(max_size=4),
    bool: st.booleans(),
    type(None): st.none(),
}
LONGEST = 3  # tuples and maps


def trees(
    language: Language,
    *,
    size: int = 30,
    scalars: Mapping[type, st.SearchStrategy[Any]] = pmap(),
) -> st.SearchStrategy[Any]:
    """Trees of about `size` nodes at most. `scalars` replaces the strategy for `int`, `str`...

    They keep the stage's narrowings by construction, and its invariants by filtering.
    """
    grammar = _Grammar(language, {**SCALARS, **scalars})
    if grammar.cost(Child(language.entry)) == math.inf:
        raise SchemaError(f"{language.name} has no finite tree")

    budgets = st.sampled_from(range(1, size + 1))  # `integers` would favour the smallest

    @st.composite
    def any_tree(draw: st.DrawFn) -> Any:
        # Few trees may keep the invariants, so `filter` gets the best of several.
        for _ in range(8):
            tree = grammar.draw(draw, Child(language.entry), draw(budgets))
            if tree in language:
                break
        return tree

    return any_tree().filter(language.__contains__)


class _Grammar:
    def __init__(self, language: Language, scalars: dict[type, st.SearchStrategy[Any]]) -> None:
        self.scalars = scalars
        self.fields = {cls: _narrowed(language, cls) for cls in language.productions}
        # The fewest nodes in a tree of each production, by iteration to a fixed point.
        self.least: dict[type, float] = dict.fromkeys(self.fields, math.inf)
        while True:
            least = {cls: 1 + sum(map(self.cost, of.values())) for cls, of in self.fields.items()}
            if least == self.least:
                break
            self.least = dict(least.items())

    def cost(self, kind: Kind) -> float:
        match kind:
            case Child(base):
                costs = [cost for cls, cost in self.least.items() if issubclass(cls, base)]
                return min(costs, default=math.inf)
            case AnyOf(options):
                return min(map(self.cost, options))
            case Fixed(items):
                return sum(map(self.cost, items))
        return 0

    def draw(self, draw: st.DrawFn, kind: Kind, budget: float) -> Any:
        budget = max(budget, self.cost(kind))
        match kind:
            case Exactly(value):
                return value
            case Scalar(cls) if cls not in self.scalars and issubclass(cls, enum.Enum):
                return draw(st.sampled_from(list(cls)))
            case Scalar(cls):
                return draw(self.scalars[cls])
            case AnyOf(options):
                fitting = [option for option in options if self.cost(option) <= budget]
                return self.draw(draw, draw(st.sampled_from(fitting)), budget)
            case Fixed(items):
                share = budget / max(1, sum(any(kinds.node_classes(item)) for item in items))
                return tuple([self.draw(draw, item, share) for item in items])
            case Many(item):
                most = min(LONGEST, int(budget / max(1, self.cost(item))))
                length = draw(st.sampled_from([0, *range(1, most + 1), *range(1, most + 1)]))
                return self.draw(draw, Fixed((item,) * length), budget)
            case Table(key, value):
                return FrozenMap(self.draw(draw, Many(Fixed((key, value))), budget))
            case Child(base):
                able = [c for c in self.fields if issubclass(c, base) and self.least[c] <= budget]
                chosen = draw(st.sampled_from(sorted(able, key=self.least.__getitem__)))
                fields = self.fields[chosen]
                values = self.draw(draw, Fixed(tuple(fields.values())), budget - 1)
                return chosen(**dict(zip(fields, values, strict=True)))


def _narrowed(language: Language, cls: type) -> dict[str, Kind]:
    fields = {field.name: field.kind for field in SHAPES[cls].fields}
    for owner in reversed(cls.__mro__):
        fields |= {name: kind for (c, name), kind in language._sorted_narrowings() if c is owner}
    return fields
