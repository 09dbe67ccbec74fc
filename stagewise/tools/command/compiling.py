"""Applying a pipeline for a command, with `--dump-after` and `--time-passes`."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from stagewise.framework import Pipeline, SchemaError, SourceError, Step, deep
from stagewise.tools.command.failures import within
from stagewise.tools.command.request import Request
from stagewise.tools.command.terminal import show_tree
from stagewise.tools.driver.dumps import write_dump
from stagewise.tools.driver.pipelines import occurrences
from stagewise.tools.errors import Refusal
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


def compiled(request: Request, arguments: argparse.Namespace, before: str | None = None) -> Any:
    """The output of the passes, or else the input of the one that `before` names."""
    everything = "all" in arguments.dump_after
    named = _named(arguments.dump_after, request.passes)
    times: list[Step] = []
    plugged: list[Step] = []
    wanted = request.tree
    with deep(), within(request.name, request.text), _blaming_edits(request, plugged):
        for step in request.passes.steps(request.tree):
            by, tree = step.by, step.after
            if by.name in named or (everything and tree != step.before):
                show_tree(write_dump(tree, by.name, by.target, request.language, request.recipe))
            elif everything:
                show_tree(f"; {by.name}: no change\n")
            if request.recipe.plugins and not by._trusted:
                plugged.append(step)
            times.append(step._replace(before=None, after=None))
            wanted = tree if before is None else step.before if by.name == before else wanted
    if arguments.time_passes:
        _show_times(times)
    return wanted


@contextmanager
def _blaming_edits(request: Request, plugged: list[Step]) -> Iterator[None]:
    """A pass may fail for what only a reader checks, if a plugin or an edited dump broke that."""
    try:
        yield
    except SchemaError:
        _check_outputs(request, plugged)
        raise
    except (LookupError, ValueError, OverflowError, TypeError, AssertionError) as error:
        if users_frames(error):
            raise
        _check_outputs(request, plugged)
        if request.language or request.recipe.plugins:
            raise
        where = "".join(f" {note}" for note in getattr(error, "__notes__", ()))
        raise SourceError(f"this is no valid program: found{where}, at {error}") from None


def _check_outputs(request: Request, steps: list[Step]) -> None:
    for step in steps:
        try:
            request.recipe.compiler.validate(step.after)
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
