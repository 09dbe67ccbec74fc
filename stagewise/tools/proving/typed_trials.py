"""Tries a typed rule on values, with the operations that the stage's interpreter uses."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any

from stagewise.rules.typed.expressions import WORDS, Expression, Instance, Operators, value_of
from stagewise.tools.proving.sampling import DRAWS, SMALL

TRAP = "the trap 'division by zero'"

_FLOATS = [1.0, 2.0, -1.0, 0.0, -0.0, 0.1, 3.0, 1e16, 1e308, 5e-324, math.inf, -math.inf, math.nan]
_PLAIN: Mapping[str, list[Any]] = {
    "i32": SMALL, "i64": SMALL, "ptr": SMALL, "f64": _FLOATS,
    "bool": [False, True], "char": [97, 98, 0, 0x10FFFF],
}  # fmt: skip

Values = Mapping[str, Any]


class TypedTrials:
    def __init__(self, instance: Instance, operators: Operators) -> None:
        self.instance, self.operators, self.names = instance, operators, instance.names
        sides = instance.left, instance.right, instance.condition
        self.literals = [e for side in sides for e in side.walk() if e.kind == "literal"]
        self.random, self.compared = Random(0), 0

    def run(self, wanted: int) -> Values | None:
        """Try the rule, and give values at which it fails, or `None` if there were none."""
        for _ in range(DRAWS * wanted):
            if self.fails(values := {k: self.sample(v) for k, v in self.names.items()}):
                return values
            if self.compared >= wanted:
                break
        return None

    def sample(self, type: str) -> Any:
        choice = self.random.choice
        pool = [*_PLAIN[type], *[each.value for each in self.literals if each.type == type]]
        if type == "f64":
            return choice([choice(pool), self.random.uniform(-10, 10)])
        if not (words := WORDS.get(type)):
            return choice(pool)
        power = choice([1, -1]) << self.random.randrange(words.high.bit_length() + 1)
        anywhere = self.random.randint(words.low, words.high)
        return words.fitted(choice([choice(pool), power, anywhere]) + choice([0, 0, 1, -1]))

    def fails(self, values: Values) -> bool:
        instance = self.instance
        if instance.computed(values, self.operators) is None:
            return False
        if TRAP in [self.result(each, values) for each in instance.left.parts]:
            return False
        self.compared += 1
        return self.result(instance.left, values) != self.result(instance.right, values)

    def result(self, side: Expression, values: Values) -> str:
        """A side's value as text, so that all NaNs compare equal and 0.0 differs from -0.0."""
        try:
            return _spelled(value_of(side, values, self.operators))
        except ZeroDivisionError:
            return TRAP

    def report(self, values: Values) -> str:
        """Describe a failure, after giving each name the plainest value at which it still fails."""
        for name, type in [*self.names.items()] * 2:
            tries = ({**values, name: each} for each in _PLAIN[type])
            values = next(filter(self.fails, tries), values)
        given = [f"{name} = {sign}" for name, sign in self.instance.chosen]
        given += [f"{name} = {_spelled(v)}" for name, v in values.items() if " " not in name]
        left, right = (self.result(x, values) for x in (self.instance.left, self.instance.right))
        setting = f"for {self.instance.type}, " + f"with {', '.join(given)}, " * bool(given)
        return f"{setting}the left side gives {left}, and the right {right}"


def _spelled(value: Any) -> str:
    return repr(value).lower()
