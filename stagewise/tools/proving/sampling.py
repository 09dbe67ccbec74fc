"""Values for the names of a rule, and the nodes that its terms then stand for."""

import enum
from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

from stagewise.framework import Language
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child, Exactly, Fixed, Kind, Many, Scalar
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.rules.rule import Rule
from stagewise.rules.semantics import Semantics
from stagewise.rules.terms import Make, Name, Rest, Row, Term, Value, names_in

DRAWS = 20  # for each trial that is wanted, since the rule may seldom apply
SMALL = [1, 2, 3, 4, -1, -2, -3, 7, 8, -8, 0]  # 0 often fails for a duller reason
SAMPLES: dict[Kind, list[Any]] = {
    Scalar(str): ["a", "b"],
    Scalar(bytes): [b"", b"a"],
    Scalar(float): [0.0, -0.0, 1.0, -1.5, 1e308],
}


def choices_of(kind: Kind) -> list[Any]:
    """All the values of a kind that has few, such as the operators of a `Literal`."""
    found: list[Any] = []
    for option in kinds.options(kind):
        if isinstance(option, Exactly):
            found.append(option.value)
        elif isinstance(option, Scalar) and issubclass(option.cls, enum.Enum):
            found += option.cls
        elif option in (Scalar(bool), Scalar(type(None))):
            found += [False, True] if option == Scalar(bool) else [None]
        else:
            return []
    return found


class Sampler:
    """Makes sample values for a rule's names. It raises `LookupError` for a kind that has none."""

    def __init__(self, rule: Rule, stage: Language, semantics: Semantics) -> None:
        self.rule, self.stage, self.constant = rule, stage, semantics._constant
        self.random, words = Random(0), semantics._words
        self.low, self.high = (words.low, words.high) if words.width else (-(1 << 31), 1 << 31)
        literals = [x.value for x in rule.terms if isinstance(x, Value) and type(x.value) is int]
        powers = [sign << n for sign in (1, -1) for n in range(self.high.bit_length())]
        self.pools = [SMALL, *map(self.near, [literals or [0], [self.low, self.high], powers])]

    def near(self, numbers: list[int]) -> list[int]:
        near = [n + step for n in numbers for step in (0, 1, -1)]
        return [n for n in near if self.low <= n <= self.high] or SMALL

    def number(self) -> int:
        anywhere = [self.random.randint(self.low, self.high)]
        return self.random.choice(self.random.choice([SMALL, *self.pools, anywhere]))

    def values(self) -> Iterator[tuple[str, Any]]:
        """An operand that may be a constant gets a number."""
        length = self.random.randrange(4)
        for name, kind in self.rule.holds.items():
            if name in self.rule.several:
                yield name, tuple([self.sample(kind) for _ in range(length)])
            elif self.constant and kinds.includes(kind, Child(self.constant)):
                yield name, self.number()
            elif name not in self.rule.fresh:
                yield name, self.sample(kind)

    def sample(self, kind: Kind) -> Any:
        choice = self.random.choice
        match option := choice(kinds.options(kind)):
            case Scalar(cls) if cls is int:
                return self.number()
            case Many(item):
                return tuple([self.sample(item) for _ in range(self.random.randrange(3))])
            case Fixed(items):
                return tuple(map(self.sample, items))
            case Child(cls):
                below = [SHAPES[each] for each in self.stage.productions if issubclass(each, cls)]
                leaves = [x for x in below if all(f.default is not REQUIRED for f in x.branches)]
                # A leaf with a name in it is likely to be a variable that nothing binds.
                leaf = choice([each for each in leaves if not each.texts] or leaves)
                return self.built(Make(leaf.cls, (None,) * len(leaf.fields)), {})
        return choice(choices_of(option) or SAMPLES[option])

    def built(self, term: Term, values: Mapping[str, Any]) -> Any:
        match term:
            case Name(text):
                return values[text]
            case Make(cls, parts):
                return cls(**{
                    field.name: self.built(part, values) if part else self.sample(field.kind)
                    for field, part in zip(SHAPES[cls].fields, parts, strict=True)
                    if part or field.default is REQUIRED
                })  # fmt: skip
            case Row(parts):
                return tuple([item for each in parts for item in self.items(each, values)])
        assert isinstance(term, Value)
        return term.value

    def items(self, term: Term, values: Mapping[str, Any]) -> list[Any]:
        if not isinstance(term, Rest):
            return [self.built(term, values)]
        names = names_in(term)
        rows = zip(*[values[name] for name in names], strict=True)
        return [self.built(term.item, dict(zip(names, row, strict=True))) for row in rows]
