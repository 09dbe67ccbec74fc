"""A Hypothesis strategy for any stage, derived from its declaration."""

import enum
import math
import random
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from hypothesis import strategies as st
from pyrsistent import pmap

from stagewise.framework import FrozenMap, Language, SchemaError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import AnyOf, Child, Exactly, Fixed, Kind, Many, Scalar, Table
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import nodes_in

SCALARS: dict[type, st.SearchStrategy[Any]] = {
    int: st.integers(-2, 3) | st.integers(-(2**31), 2**31 - 1),
    float: st.floats(),
    str: st.sampled_from("xyz"),  # few, so that a use often meets its binding
    bytes: st.binary(max_size=4),
    bool: st.booleans(),
    type(None): st.none(),
}
# What a repair takes in their place, since an invariant is likeliest to hold of these.
PLAINEST: dict[st.SearchStrategy[Any], Sequence[Any]] = {
    SCALARS[int]: (0, 0, 1),
    SCALARS[str]: "xyz",
}
LONGEST = 3  # tuples and maps
MOST_REPAIRS = 100


def trees(
    language: Language,
    *,
    size: int = 30,
    scalars: Mapping[type, st.SearchStrategy[Any]] = pmap(),
) -> st.SearchStrategy[Any]:
    """Trees of about `size` nodes at most. `scalars` replaces the strategy for `int`, `str`...

    They keep the stage's narrowings by construction, and its invariants by drawing again.
    """
    grammar = _Grammar(language, {**SCALARS, **scalars})
    if grammar.cost(Child(language.entry)) == math.inf:
        raise SchemaError(f"{language.name} has no finite tree")

    budgets = st.sampled_from(range(1, size + 1))  # `integers` would favour the smallest

    @st.composite
    def any_tree(draw: st.DrawFn) -> Any:
        root, budget = Child(language.entry), draw(budgets)
        tree = grammar.draw(_Dice(draw, lambda of: of[draw(_indices(len(of)))]), root, budget)
        if tree in language:
            return tree
        # Few whole trees may keep the invariants, so only the part at fault is drawn again. That
        # takes many tries, for which Hypothesis's own choices are too slow and too often alike.
        pick = random.Random(draw(st.integers(0, 2**32))).choice
        dice = _Dice(lambda of: pick(PLAINEST[of]) if of in PLAINEST else draw(of), pick)
        for _ in range(MOST_REPAIRS):
            try:
                language.validate(tree)
                break
            except SchemaError as error:
                tree = grammar.mend(dice, tree, root, error.node, dice.pick(range(1, 9)))
        return tree

    return any_tree().filter(language.__contains__)


class _Dice(NamedTuple):
    draw: Callable[[st.SearchStrategy[Any]], Any]  # a scalar
    pick: Callable[[Sequence[Any]], Any]  # a shape


@cache
def _indices(count: int) -> st.SearchStrategy[int]:
    return st.sampled_from(range(count))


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

    def draw(self, dice: _Dice, kind: Kind, budget: float) -> Any:
        budget = max(budget, self.cost(kind))
        match kind:
            case Exactly(value):
                return value
            case Scalar(cls) if cls not in self.scalars and issubclass(cls, enum.Enum):
                return dice.pick(list(cls))
            case Scalar(cls):
                return dice.draw(self.scalars[cls])
            case AnyOf(options):
                fitting = [option for option in options if self.cost(option) <= budget]
                return self.draw(dice, dice.pick(fitting), budget)
            case Fixed(items):
                share = budget / max(1, sum(any(kinds.node_classes(item)) for item in items))
                return tuple([self.draw(dice, item, share) for item in items])
            case Many(item):
                most = min(LONGEST, int(budget / max(1, self.cost(item))))
                length = dice.pick([0, *range(1, most + 1), *range(1, most + 1)])
                return self.draw(dice, Fixed((item,) * length), budget)
            case Table(key, value):
                return FrozenMap(self.draw(dice, Many(Fixed((key, value))), budget))
            case Child(base):
                able = [c for c in self.fields if issubclass(c, base) and self.least[c] <= budget]
                chosen = dice.pick(sorted(able, key=self.least.__getitem__))
                fields = self.fields[chosen]
                values = self.draw(dice, Fixed(tuple(fields.values())), budget - 1)
                return chosen(**dict(zip(fields, values, strict=True)))

    def mend(self, dice: _Dice, value: Any, kind: Kind, fault: Any, budget: int) -> Any:
        """`value` with something else in the place of the node `fault`."""
        if value is fault:
            return self.draw(dice, kind, budget)
        if not any(each is fault for node in nodes_in(value) for each in node.walk(type(fault))):
            return value
        kind = next(option for option in kinds.options(kind) if kinds.accepts(option, value))
        match kind:
            case Table(key, item):
                entries = tuple(value.items())
                return FrozenMap(self.mend(dice, entries, Many(Fixed((key, item))), fault, budget))
            case Many(item):
                if dice.pick([True, False]):
                    value = [each for each in value if each is not fault]
                return tuple([self.mend(dice, each, item, fault, budget) for each in value])
            case Fixed(items):
                pairs = zip(value, items, strict=True)
                return tuple([self.mend(dice, each, item, fault, budget) for each, item in pairs])
        fields = self.fields[type(value)].items()
        return value.replace(
            **{name: self.mend(dice, getattr(value, name), k, fault, budget) for name, k in fields}
        )


def _narrowed(language: Language, cls: type) -> dict[str, Kind]:
    fields = {field.name: field.kind for field in SHAPES[cls].fields}
    for owner in reversed(cls.__mro__):
        fields |= {name: kind for (c, name), kind in language._sorted_narrowings() if c is owner}
    return fields
