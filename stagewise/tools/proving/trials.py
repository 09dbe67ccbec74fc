"""Tries a rule on values: the compiled rule rewrites its left side, and both are judged."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from stagewise.framework import Node, Pass, SchemaError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.run import running
from stagewise.rules.rule import Rule
from stagewise.rules.rulesets import RuleSet
from stagewise.rules.semantics import IS_CONSTANT
from stagewise.rules.terms import is_call, names_in
from stagewise.rules.traversal import RuleTraversal
from stagewise.tools.driver.description import Description
from stagewise.tools.proving.judging import Comparison, Judge
from stagewise.tools.proving.sampling import DRAWS, SMALL, Sampler


class Counterexample(NamedTuple):
    values: Mapping[str, Any]
    variables: Mapping[str, int]  # those of the values that the sides hold as variables
    comparison: Comparison


class Trials:
    def __init__(self, rule: Rule, placed: Pass, compiler: Description) -> None:
        assert isinstance(placed.function, RuleSet)
        self.rule, self.ruleset = rule, placed.function
        self.semantics = self.ruleset.semantics._configured(placed.options)
        self.sampler = Sampler(rule, self.ruleset.source, self.semantics)
        self.judge = Judge(self.semantics, placed, compiler, self.sampler)
        self.rewrite = self.one_step([rule])
        # A rule that is required cannot be left out, so a later one may rely on it.
        earlier = [x for x in self.ruleset.rules() if x.is_required and x.line < rule.line]
        self.earlier = self.one_step(earlier)
        asking = [x for x in rule.terms if is_call(x, [IS_CONSTANT])]
        self.asked = [*dict.fromkeys(name for each in asking for name in names_in(each))]
        self.compared = self.applied = 0

    def one_step(self, rules: list[Rule]) -> Callable[[Node], Any]:
        return RuleTraversal(rules, self.semantics, self.ruleset.functions).at_root

    def run(self, wanted: int) -> Counterexample | None:
        for _ in range(DRAWS * wanted):
            try:
                values = dict(self.sampler.values())
            except LookupError:
                return None
            if (found := self.at(values)) or self.compared >= wanted:
                return found
        return None

    def smallest(self, found: Counterexample) -> Counterexample:
        """Shrink a counterexample: each number becomes the first small one that still fails."""
        for name in [name for name, value in found.values.items() if type(value) is int] * 2:
            tries = (self.at({**found.values, name: n}) for n in SMALL)
            found = next(filter(None, tries), found)
        return found

    def at(self, values: Mapping[str, Any]) -> Counterexample | None:
        """An operand of which the rule asks `is_constant` is tried both as one and as none."""
        counts = range(len(self.asked) + 1)
        tries = (self.once(values, each) for n in counts for each in combinations(self.asked, n))
        return next(filter(None, tries), None)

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
            left = self.sampler.built(self.rule.left, given)
        except (SchemaError, LookupError):
            return None
        with running(left):
            right = self.rewrite(left) if self.earlier(left) is left else left
        if right is left:
            return None
        self.applied += 1
        if (comparison := self.judge.compare(left, right, variables)) is None:
            return None
        self.compared += 1
        return None if comparison.agrees else Counterexample(values, variables, comparison)
