"""The command `prove`."""

import argparse
import os
import shlex
import sys
import textwrap
from collections import Counter
from contextlib import suppress
from itertools import product

from stagewise.framework import Node, Pass, Pipeline
from stagewise.framework.passes.passes import base_name
from stagewise.rules.rule import Rule
from stagewise.rules.rulesets import RuleSet
from stagewise.rules.typed.rulesets import TypedRuleSet
from stagewise.tools.command import options
from stagewise.tools.command.faults import command_for
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.pipelines import leaving_out
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.driver.rule_files import NoPlace
from stagewise.tools.errors import Refusal, install_hint
from stagewise.tools.fuzzing.plan import under_test
from stagewise.tools.interpreting import PATIENCE, STEPS
from stagewise.tools.proving.trials import Counterexample
from stagewise.tools.proving.typed_verdicts import typed_verdict_on
from stagewise.tools.proving.verdicts import RuleVerdict, has_z3, spelled, verdict_on

SECONDS = 10.0
MARGIN = " " * 17


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.epilog = (
        "The exit code is 0 if every rule is proved, 1 if one is refuted or cannot be read, "
        "and otherwise 3."
    )
    summary = "a .rules file or a plugin (default: the pipeline's own rules)"
    parser.add_argument("files", nargs="*", metavar="FILE", help=summary)
    parser.add_argument(
        "--seconds",
        type=options.duration,
        default=SECONDS,
        help=f"z3's time for each rule (default: {SECONDS:g})",
    )
    options.add_language(parser, compiler)
    options.add_pipeline(parser, compiler)


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    for given in arguments.files:
        if "=>" in given and not os.path.exists(given):
            raise Refusal(
                f"rules are read from a file; first `echo {shlex.quote(given)} > my.rules`"
            )
    recipe = options.recipe_for_no_file(compiler, arguments)
    recipe = recipe._replace(plugins=(*recipe.plugins, *arguments.files))
    (recipe, passes), counts = _built(recipe), Counter[str]()
    asked = [passes[name] for name in under_test(recipe, passes)] if recipe.plugins else [*passes]
    for placed in _distinct([each for each in asked if each.rules]):
        show_report(_heading(placed))
        for rule in placed._apply.rules_for(placed.options):  # type: ignore[attr-defined]
            if isinstance(placed.function, TypedRuleSet):
                operators = placed.function.semantics.operators
                verdict = typed_verdict_on(rule, operators, arguments.seconds)
            else:
                verdict = verdict_on(rule, placed, recipe.compiler, arguments.seconds)
            counts[verdict.status] += 1
            show_report(_report(rule, verdict, placed))
            if found := verdict.counterexample:
                _show_witness(found, placed, recipe, passes, arguments.prog)
            sys.stdout.flush()
    plugged = asked if recipe.plugins else []
    functions = [each.name for each in plugged if not isinstance(each.function, RuleSet)]
    lines = [", ".join([f"{n} {status}" for status, n in counts.items()]) or "there is no rule"]
    lines += [
        f"{name} is a Python function, which no proof covers; test it with `fuzz`"
        for name in functions
    ]
    if counts and not has_z3():
        lines.append(f"Proofs need z3: {install_hint('prove')}")
    show_report("".join([f"{line}\n" for line in lines]))
    # Some of a pipeline's own rules rewrite statements. No proof covers those, so they are excused.
    aside = {"proved", "off"} if recipe.plugins else {"proved", "off", "not checked"}
    is_settled = counts["proved"] and not functions and counts.keys() <= aside
    return 1 if counts["refuted"] else 0 if is_settled else 3


def _built(recipe: Recipe) -> tuple[Recipe, Pipeline]:
    """The pipeline, at the highest level if a file asks for a stage that only that level has."""
    try:
        return recipe, recipe.build()
    except NoPlace:
        if "level" not in recipe.given and (levels := recipe.compiler.choices.get("level")):
            with suppress(NoPlace):
                highest = recipe.choosing(level=max(levels))
                return highest, highest.build()
        raise


def _distinct(passes: list[Pass]) -> list[Pass]:
    first: dict[object, Pass] = {}
    for each in passes:
        first.setdefault((each.function, each.options, each.rules), each)
    return [*first.values()]


def _heading(placed: Pass) -> str:
    assert isinstance(placed.function, RuleSet)
    semantics, stage = placed.function.semantics._configured(placed.options), placed.source.name
    words = f", with {semantics._words}" * bool(semantics._constant)
    heading = f"{base_name(placed)}, on {stage}{words}:\n"
    if semantics._effects is None:
        heading += f"  {stage} does not tell its effects, so these rules are unguarded: "
        heading += "they may drop, repeat or reorder one.\n"
    return heading


def _report(rule: Rule, verdict: RuleVerdict, placed: Pass) -> str:
    why = verdict.why
    if found := verdict.counterexample:
        values = spelled(found.values, placed)
        why = f"with {values}, " * bool(values) + str(found.comparison)
    name = f"{rule.name}: " * (not rule.name.isdecimal())
    reason = textwrap.indent(f"{why}\n", MARGIN) if why else ""
    types = f"  ({', '.join(verdict.types)})" * bool(verdict.types)
    return f"  {verdict.status:15}{name}{rule.text}{types}\n{reason}"


def _show_witness(
    found: Counterexample, placed: Pass, recipe: Recipe, passes: Pipeline, prog: str
) -> None:
    """Print a command with a program, or else a dump, on which the pass was seen to go wrong."""
    trees = [*recipe.compiler.programs_around(found.comparison.shown, found.variables)]
    stdin = found.comparison.stdin
    for part, tree in product([passes, passes.since(placed.name)], trees):
        checker = Checker(recipe.compiler, part, stdin, STEPS, PATIENCE)
        if tree in part[0].source and (verb := _showing(checker, tree, placed)):
            language = checker.language_for(tree)
            text = checker.text_of(tree, language)
            command = command_for(verb, tree, text, language, stdin, recipe, part)
            print(f"\nto see it in a program:\n{prog} {command}\n")
            return
    show_report(f"{MARGIN}no small program was found on which `check` blames {placed.name}\n")


def _showing(checker: Checker, tree: Node, placed: Pass) -> str | None:
    """The command that shows the pass going wrong on this tree, if one does.

    That is usually `check`. It blames no pass for an overflow, so `run` shows an added overflow.
    """
    verdict = checker.check(tree)
    if verdict.status == "wrong":
        return "check" if placed.name in (verdict.blamed, *verdict.suspects) else None
    if verdict.ok or placed.source is not placed.target:
        return None
    without = checker._replace(passes=leaving_out(checker.passes, [placed.name]))
    return "run" if without.check(tree).ok else None
