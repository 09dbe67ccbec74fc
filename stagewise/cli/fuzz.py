"""`stagewise fuzz`."""

import argparse
import itertools
import math
import os
import textwrap
import time
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing

from rich.console import Console
from rich.progress import Progress

from stagewise import Pipeline
from stagewise.cli import options
from stagewise.cli.faults import UNREPEATED, add_patience, reproduction, show_fault, shrunk
from stagewise.cli.terminal import show_report
from stagewise.compiler import read
from stagewise.compiler.choices import LANGUAGES
from stagewise.testing.fuzzing import Result, cases, results
from stagewise.testing.writers import INPUT
from stagewise.tools.checking.law import STEPS
from stagewise.tools.checking.patience import PATIENCE

SECONDS = 30
SHORT = 10  # lines; while the shrunk program is longer, others are tried:
TRIES, SEARCH = 12, 600  # so many at most, from among so many more programs
REASONS = 5  # the commonest, for which programs were undecided


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It stops at the first fault, with exit code 1."
    options.add_pipeline(parser)
    parser.add_argument(
        "--language",
        action="append",
        type=options.one_of("language", LANGUAGES),
        help="generate only this language (may be repeated)",
    )
    parser.add_argument("--seed", type=int, default=0, help="decides the programs (default: 0)")
    parser.add_argument(
        "--seconds", type=options.duration, help=f"how long (default: {SECONDS}, if no --programs)"
    )
    parser.add_argument("--programs", type=options.positive, metavar="N", help="how many")
    parser.add_argument(
        "--jobs",
        type=options.positive,
        default=os.cpu_count() or 1,
        metavar="N",
        help="processes (default: one a core)",
    )
    add_patience(parser)


def main(arguments: argparse.Namespace) -> int:
    recipe = options.recipe_of(arguments)
    passes = recipe.build()
    patience = arguments.patience or PATIENCE
    todo = cases(recipe, arguments.seed, arguments.language or list(LANGUAGES), patience)
    seconds = arguments.seconds or (math.inf if arguments.programs else SECONDS)
    statuses: Counter[str | None] = Counter()
    changed: Counter[str] = Counter()
    doubts: Counter[str] = Counter()
    found = results(itertools.islice(todo, arguments.programs), arguments.jobs)
    with closing(found):
        with closing(_watched(found, seconds, arguments.programs)) as watched:
            for last in watched:
                statuses[last.status] += 1
                changed.update(last.changed)
                doubts.update(last.reason.split("\n")[:1] if last.status == "undecided" else [])
        if last.status not in ("ok", "undecided"):
            print(f"program {statuses.total()} from seed {arguments.seed} fails", flush=True)
            _show_first_fault(last, found, passes)
            return 1
    show_report(_coverage(passes, changed, statuses.total()))
    for reason, count in doubts.most_common(REASONS):
        show_report(f"{count} undecided: {reason}\n")
    decided = f"{statuses['ok']} ok, {statuses['undecided']} undecided, 0 wrong"
    print(f"{statuses.total()} programs from seed {arguments.seed}: {decided}")
    return 0 if statuses["ok"] else 3


def _show_first_fault(first: Result, later: Iterator[Result], passes: Pipeline) -> None:
    """Where shrinking gets stuck early, another program with the same fault may go further."""
    alike = (each for each in itertools.islice(later, SEARCH) if each.reason == first.reason)
    tries = []
    for each in itertools.islice(itertools.chain([first], alike), TRIES if first.status else 0):
        case = each.case
        program = read(case.text, case.language)
        small = shrunk(program, case.language, case.recipe, passes, INPUT, STEPS, case.patience)
        tries += [small] if small else []
        if not small or small.lines <= SHORT:
            break
    if tries:
        shortest = min(tries, key=lambda each: each.lines)
        return show_fault(shortest.report, shortest.command)
    flags = [*first.case.recipe.flags(), f"--stdin={INPUT}"]
    report = f"wrong: {first.reason}" + f"\n{UNREPEATED}" * bool(first.status)
    show_fault(report, reproduction(first.case.text, first.case.language, flags))


def _watched(
    found: Iterator[Result], seconds: float, most: int | None
) -> Generator[Result, None, None]:
    """The results up to the first fault or the end of the time, under a progress bar."""
    console, began = Console(stderr=True), time.monotonic()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("starting", total=1)
        for count, result in enumerate(found, 1):
            yield result
            done = max((time.monotonic() - began) / seconds, count / (most or math.inf))
            progress.update(bar, description=f"{count} programs", completed=done)
            if done >= 1 or result.status not in ("ok", "undecided"):
                return


def _coverage(passes: Pipeline, changed: Counter[str], total: int) -> str:
    width = max(len(each.name) for each in passes)
    rows = [
        f"  {each.name:{width}}  {count:6}  {count / total:4.0%}\n"
        for each in passes
        if (count := changed[each.name])
    ]
    idle = ", ".join(each.name for each in passes if not changed[each.name])
    idle = textwrap.fill(idle or "none", 98, break_on_hyphens=False)
    never = f"passes that changed no program:\n{textwrap.indent(idle, '  ')}\n"
    return f"programs that each pass changed:\n{''.join(rows)}{never}"
