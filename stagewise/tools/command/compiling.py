"""Applying a pipeline for a command, with `--stop-after`, `--remarks` and `--time-passes`."""

import argparse
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, TextIO

from stagewise.framework import SchemaError, SourceError, Step, deep
from stagewise.tools.command import options, watching
from stagewise.tools.command.failures import within
from stagewise.tools.command.listening import Listener
from stagewise.tools.command.request import Request
from stagewise.tools.driver.description import Description
from stagewise.tools.errors import Refusal, TargetError
from stagewise.tracebacks import users_frames


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    if options.has_filters(compiler):
        options.add_patience(parser, of="filter")
    parser.add_argument("--stop-after", metavar="PASS", help="apply no pass after this one")
    group = parser.add_argument_group("watching the passes, on standard error")
    watching.add_arguments(group)
    group.add_argument("--time-passes", action="store_true", help="show each pass's time")
    summary = "show what a pass did or why it did not, and its counters (may be repeated)"
    group.add_argument("--remarks", action="append", default=[], metavar="PASS|all", help=summary)


def stopping(request: Request, arguments: argparse.Namespace) -> Request:
    if not arguments.stop_after:
        return request
    last = request.places(arguments.stop_after)[0]
    return request.until([each.name for each in request.passes].index(last.name) + 1)


def compiled(request: Request, arguments: argparse.Namespace, before: str | None = None) -> Any:
    """The output of the passes, or else the input of the one that `before` names."""
    watcher, wanted = watching.Watcher(request, arguments, has_result=False), request.tree
    for step in _steps(request, arguments, watcher):
        if before is None:
            wanted = step.after
        elif step.by.name == before:
            wanted = step.before
    watcher.check_procedure()
    return wanted


def dumped(request: Request, arguments: argparse.Namespace, stream: TextIO | None) -> str:
    """The output of the passes, as a dump."""
    watcher = watching.Watcher(request, arguments, has_result=True)
    deque(_steps(request, arguments, watcher), maxlen=0)
    return watcher.result(stream)


def _steps(
    request: Request, arguments: argparse.Namespace, watcher: watching.Watcher
) -> Iterator[Step]:
    times: list[Step] = []
    plugged: list[Step] = []
    listener = Listener(request, arguments.remarks)
    with deep(), within(request.name, request.text), _blaming(request, plugged):
        for step in request.passes.steps(request.tree, listen=listener.passes):
            listener.hear(step)
            watcher.see(step)
            if request.recipe.plugins and not step.by._trusted:
                plugged.append(step)
            times.append(step._replace(before=None, after=None))
            yield step
    if arguments.time_passes:
        _show_times(times)


@contextmanager
def _blaming(request: Request, plugged: list[Step]) -> Iterator[None]:
    """Put the blame for a pass's failure on the program, plugin or edited dump that caused it.

    Passes rely on what only a reader checks, such as that each name is declared. A plugin or an
    edit can break that, and then an innocent pass raises.
    """
    try:
        yield
    except TargetError as error:
        raise Refusal(f"{request.name}: {error}") from None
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


def _show_times(steps: list[Step]) -> None:
    """The rules of a plugin have a line each."""
    fired = [{f"  .{k}": n for k, n in x.rules.items() if not x.by._trusted} for x in steps]
    width = max(map(len, chain(["total"], [step.by.name for step in steps], *fired)))
    total = sum(step.seconds for step in steps)
    lines = [f"{'pass':{width}}  {'ms':>9}  {'share':>5}  {'fired':>7}"]
    for (by, _, _, seconds, count), rules in zip(steps, fired, strict=True):
        lines.append(f"{by.name:{width}}  {seconds * 1000:9.2f}  {seconds / total:5.0%}  {count:7}")
        lines += [f"{name:{width + 18}}  {n:7}" for name, n in rules.items()]
    print(*lines, f"{'total':{width}}  {total * 1000:9.2f}", sep="\n", file=sys.stderr)
