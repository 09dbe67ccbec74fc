"""Applying a pipeline for a command, with `--dump-after` and `--time-passes`."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from stagewise import Pipeline, SchemaError, SourceError, Step, deep
from stagewise.cli.failures import Refusal, within
from stagewise.cli.inputs import Input
from stagewise.cli.terminal import show_tree
from stagewise.compiler.dumps import write_dump
from stagewise.compiler.recipe import occurrences
from stagewise.languages.references import check_references
from stagewise.languages.syntax import Program
from stagewise.tracebacks import users_frames


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("watching the passes, on standard error")
    group.add_argument(
        "--dump-after",
        action="append",
        default=[],
        metavar="PASS|all",
        help="show the tree after a pass (may be repeated)",
    )
    group.add_argument("--time-passes", action="store_true", help="show each pass's time")


def compiled(given: Input, arguments: argparse.Namespace) -> tuple[Any, Any]:
    """The input of the last pass, and the artifact."""
    everything = "all" in arguments.dump_after
    named = _named(arguments.dump_after, given.passes)
    times: list[Step] = []
    plugged: list[Step] = []
    before, tree = None, given.tree
    with deep(), within(given.name, given.text), _blaming_edits(given, plugged):
        for step in given.passes.steps(tree):
            before, tree = step.before, step.after
            if step.by.name in named or (everything and tree != before):
                show_tree(write_dump(step, given.recipe.config))
            elif everything:
                show_tree(f"; {step.by.name}: no change\n")
            if not step.by._is_built_in:
                plugged.append(step)
            times.append(step._replace(before=None, after=None))
    if arguments.time_passes:
        _show_times(times)
    return before, tree


@contextmanager
def _blaming_edits(given: Input, plugged: list[Step]) -> Iterator[None]:
    """The early stages allow undeclared names, so a later pass may fail for one."""
    try:
        yield
    except SchemaError:
        _check_outputs(plugged)
        raise
    except (LookupError, ValueError, OverflowError, TypeError, AssertionError) as error:
        if not users_frames(error):
            _check_outputs(plugged)
        if given.language or given.recipe.plugins:
            raise
        where = "".join(f" {note}" for note in getattr(error, "__notes__", ()))
        raise SourceError(f"this is no valid program: found{where}, at {error}") from None


def _check_outputs(steps: list[Step]) -> None:
    for step in steps:
        try:
            if isinstance(step.after, Program):
                check_references(step.after)
        except SourceError as error:
            line = f" (source line {error.line})" * bool(error.line)
            raise Refusal(f"the output of {step.by.name} is wrong: {error.message}{line}") from None


def _named(names: list[str], passes: Pipeline) -> set[str]:
    return {each.name for name in names if name != "all" for each in occurrences(name, passes)}


def _show_times(steps: list[Step]) -> None:
    width = max((len(step.by.name) for step in steps), default=5)
    total = sum(step.seconds for step in steps)
    lines = [f"{'pass':{width}}  {'ms':>9}  {'share':>5}  {'fired':>7}"]
    lines += [
        f"{by.name:{width}}  {seconds * 1000:9.2f}  {seconds / total:5.0%}  {fired:7}"
        for by, _, _, seconds, fired in steps
    ]
    print(*lines, f"{'total':{width}}  {total * 1000:9.2f}", sep="\n", file=sys.stderr)
