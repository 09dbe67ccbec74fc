"""Tries a rule on values: the compiled rule rewrites its left side, and both are interpreted."""

import enum
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from random import Random
from typing import Any, NamedTuple

from stagewise.framework import Node, SchemaError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child, Exactly, Fixed, Kind, Many, Scalar
from stagewise.framework.nodes.run import running
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.rules.rule import Rule
from stagewise.rules.rulesets import RuleSet
from stagewise.rules.semantics import IS_CONSTANT, Semantics
from stagewise.rules.terms import Call, Make, Name, Rest, Row, Term, Value, names_in, subterms
from stagewise.rules.traversal import RuleTraversal

SMALL = [0, 1, -1, 2, -2, 3, -3, 4, 7, 8, -8]
DRAWS = 20  # for each trial that is wanted, since the rule may seldom apply
SAMPLES: dict[Kind, list[Any]] = {
    Scalar(str): ["a", "b"],
    Scalar(bytes): [b"", b"a"],
    Scalar(float): [0.0, -0.0, 1.0, -1.5, 1e308],
}  # fmt: skip


class Instance(NamedTuple):
    """Both sides of a rule, for some values of its names."""

    left: Node
    right: Any
    values: Mapping[str, Any]
    variables: Mapping[str, int]  # those of the values that the sides hold as variables


# Whether the two sides agree, and what each gives. It is `None` if that cannot be told.
Judge = Callable[[Instance], tuple[bool, str, str] | None]


class Counterexample(NamedTuple):
    instance: Instance
    left: str
    right: str


def choices_of(kind: Kind) -> list[Any]:
    """All its values, if they are few."""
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


def _once(rules: list[Rule], ruleset: RuleSet, semantics: Semantics) -> Callable[[Node], Any]:
    traversal = RuleTraversal(rules, semantics, ruleset.functions)
    traversal.again = {}
    return traversal.at_root


class Trials:
    def __init__(self, rule: Rule, ruleset: RuleSet, semantics: Semantics, judge: Judge) -> None:
        self.rule, self.stage, self.semantics, self.judge = rule, ruleset.source, semantics, judge
        self.rewrite = _once([rule], ruleset, semantics)
        # A rule that is required cannot be left out, so a later one may rely on it.
        earlier = [x for x in ruleset.rules() if x.is_required and x.line < rule.line]
        self.earlier = _once(earlier, ruleset, semantics)
        self.random, self.compared, self.applied, self.is_early = Random(0), 0, 0, True
        words = semantics._words
        self.low, self.high = (words.low, words.high) if words.width else (-(1 << 31), 1 << 31)
        terms = [
            x for side in (rule.left, rule.right, rule.condition) if side for x in subterms(side)
        ]
        asking = [x for x in terms if isinstance(x, Call) and x.function == IS_CONSTANT]
        self.asked = [*dict.fromkeys(name for each in asking for name in names_in(each))]
        near = [x.value for x in terms if isinstance(x, Value) and type(x.value) is int]
        near += [
            self.low,
            self.high,
            *(s << n for s in (1, -1) for n in range(self.high.bit_length())),
        ]
        self.edges = [n + d for n in near for d in (0, 1, -1) if self.low <= n + d <= self.high]
        self.literals = self.edges[: 3 * sum(isinstance(x, Value) for x in terms)]

    def run(self, wanted: int) -> Counterexample | None:
        """Small values come first, since they make the clearest counterexample."""
        for draw in range(DRAWS * wanted):
            if self.compared >= wanted:
                break
            self.is_early = self.applied < 30 and draw < 300
            try:
                values = dict(self.values())
            except LookupError:  # some name has a kind with no sample
                return None
            if found := self.at(values):
                return found
        return None

    def at(self, values: Mapping[str, Any]) -> Counterexample | None:
        """An operand of which the rule asks `is_constant` is tried both as one and as none."""
        for count in range(len(self.asked) + 1):
            for constants in combinations(self.asked, count):
                if found := self.once(values, constants):
                    return found
        return None

    def once(self, values: Mapping[str, Any], constants: Sequence[str]) -> Counterexample | None:
        """An operand that is given as a number becomes a variable or a constant."""
        semantics, given, variables = self.semantics, dict(values), {}
        for name, value in values.items():
            if type(value) is int and kinds.is_node(kind := self.rule.holds[name]):
                variable = None if name in constants else semantics._variable(name)
                if variable and kinds.accepts(kind, variable):
                    given[name], variables[name] = variable, value
                elif semantics._constant:
                    given[name] = semantics._constant(value)
        try:
            left = self.built(self.rule.left, given)
        except (SchemaError, LookupError):
            return None
        with running(left):
            right = self.rewrite(left) if self.earlier(left) is left else left
        if right is left:
            return None
        self.applied += 1
        instance = Instance(left, right, values, variables)
        if (judged := self.judge(instance)) is None:
            return None
        self.compared += 1
        return None if judged[0] else Counterexample(instance, *judged[1:])

    def values(self) -> Iterator[tuple[str, Any]]:
        length = self.random.randrange(4)
        for name, kind in self.rule.holds.items():
            constant = self.semantics._constant
            if name in self.rule.several:
                yield name, tuple([self.sample(kind) for _ in range(length)])
            elif constant and kinds.includes(kind, Child(constant)):
                yield name, self.number()
            elif name not in self.rule.fresh:
                yield name, self.sample(kind)

    def number(self) -> int:
        pool = self.random.choice([SMALL, self.literals, *[self.edges, None] * (not self.is_early)])
        return (
            self.random.randint(self.low, self.high)
            if pool is None
            else self.random.choice(pool or SMALL)
        )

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
                # A leaf with a name in it is likely to be a variable that nothing binds.
                below = [SHAPES[each] for each in self.stage.productions if issubclass(each, cls)]
                leaves = [x for x in below if all(f.default is not REQUIRED for f in x.branches)]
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
