"""The verdict on one rule."""

from collections.abc import Mapping
from functools import partial
from importlib.util import find_spec
from random import Random
from typing import Any, Literal, NamedTuple

from stagewise.framework import Node, Pass, Pipeline
from stagewise.rules.rule import Rule
from stagewise.rules.rulesets import RuleSet
from stagewise.rules.semantics import OVERFLOW, Semantics
from stagewise.rules.terms import Call, subterms
from stagewise.tools.checking.trial import attempt
from stagewise.tools.checking.verdict import brief
from stagewise.tools.driver.description import Description
from stagewise.tools.interpreting import takes
from stagewise.tools.proving.trials import Counterexample, Instance, Trials

FEW, MANY = 100, 2_000  # trials: before a proof is sought, and in all if there is none
STEPS = 10_000  # of one side

Status = Literal["proved", "refuted", "tried", "never applies", "off", "not checked"]


class RuleVerdict(NamedTuple):
    status: Status
    why: str = ""
    counterexample: Counterexample | None = None


def has_z3() -> bool:
    return find_spec("z3") is not None


def verdict_on(rule: Rule, placed: Pass, compiler: Description, seconds: float) -> RuleVerdict:
    """Even a rule that z3 proves is tried, since a stage's terms may not be its meaning."""
    ruleset = placed.function
    assert isinstance(ruleset, RuleSet)
    semantics = ruleset.semantics._configured(placed.options)
    judge = partial(_judge, semantics, placed, compiler)
    trials, why = Trials(rule, ruleset, semantics, judge), "z3 is not installed"
    if found := trials.run(FEW):
        return RuleVerdict("refuted", counterexample=found)
    if has_z3():
        from stagewise.tools.proving.solving import solve

        status, why, values = solve(rule, semantics, ruleset.functions, seconds)
        if status == "holds":
            return RuleVerdict("proved")
        if status == "vacuous" and not _is_off(rule, semantics):
            return RuleVerdict("never applies", "no values meet its condition and give its result")
        if status == "fails":
            if found := trials.at(values):
                return RuleVerdict("refuted", counterexample=found)
            why = (
                f"no interpreter confirms that it fails with {spelled(values, placed)}, as z3 says"
            )
    if found := trials.run(MANY):
        return RuleVerdict("refuted", counterexample=found)
    if trials.compared:
        return RuleVerdict("tried", f"{why}; both sides agree in {trials.compared:,} trials")
    if _is_off(rule, semantics) and not trials.applied:
        return RuleVerdict("off", "it is only for words that wrap")
    how = "no interpreter can run its sides alone" if trials.applied else "it applied in no trial"
    return RuleVerdict("not checked", f"{why}; {how}")


def spelled(values: Mapping[str, Any], placed: Pass) -> str:
    def text(value: Any) -> str:
        if type(value) is tuple:
            return f"[{' '.join(map(text, value))}]"
        return placed.source.show(value) if isinstance(value, Node) else repr(value)

    return ", ".join([f"{name} = {text(values[name])}" for name in values if " " not in name])


def _is_off(rule: Rule, semantics: Semantics) -> bool:
    asks = rule.condition is not None and Call("WRAPS", ()) in subterms(rule.condition)
    return asks and bool(semantics._words.short)


def _judge(
    semantics: Semantics, placed: Pass, compiler: Description, instance: Instance
) -> tuple[bool, str, str] | None:
    sides = instance.left, instance.right
    if not isinstance(instance.right, Node):
        return None
    if semantics._infix:
        left, right = (semantics._evaluate(each, instance.variables) for each in sides)
        if left is None or right is None or left == OVERFLOW:
            return None
        return left == right, str(left), str(right)
    # A right side may still hold a production that the pass goes on to remove.
    stages = [
        next((x for x in (placed.target, placed.source) if each in x), None) for each in sides
    ]
    stdin = compiler.generate_input(Random(0)) if compiler.generate_input else ""
    law, results = compiler.law(instance.left, Pipeline(), stdin), []
    for stage, tree in zip(stages, sides, strict=True):
        if not (stage and stage.interpreter and takes(stage.interpreter, law.inputs)):
            return None
        trial = attempt(stage.interpreter, tree, law.inputs, STEPS, listens=law.listens)
        if trial.endless or trial.slipped or law.flaw(trial.result):
            return None
        results.append(trial.result)
    return law.agree(*results), brief(results[0]), brief(results[1])
