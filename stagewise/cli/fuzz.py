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
from stagewise.checking.law import STEPS
from stagewise.cli import options
from stagewise.cli.faults import show_shrunk
from stagewise.cli.terminal import show_report
from stagewise.compiler import read
from stagewise.compiler.choices import LANGUAGES
from stagewise.testing.fuzzing import PATIENCE, Result, cases, results
from stagewise.testing.writers import INPUT

SECONDS = 30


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


def main(arguments: argparse.Namespace) -> int:
    recipe = options.recipe_of(arguments)
    passes = recipe.build()
    small = recipe.config.arithmetic == "trap16"
    todo = cases(arguments.seed, arguments.language or list(LANGUAGES), small)
    seconds = arguments.seconds or (math.inf if arguments.programs else SECONDS)
    statuses: Counter[str | None] = Counter()
    changed: Counter[str] = Counter()
    found = results(recipe, itertools.islice(todo, arguments.programs), arguments.jobs)
    with closing(found), closing(_watched(found, seconds, arguments.programs)) as watched:
        for last in watched:
            statuses[last.status] += 1
            changed.update(last.changed)
    if last.status in ("ok", "undecided"):
        show_report(_coverage(passes, changed, statuses.total()))
        decided = f"{statuses['ok']} ok, {statuses['undecided']} undecided, 0 wrong"
        print(f"{statuses.total()} programs from seed {arguments.seed}: {decided}")
        return 0 if statuses["ok"] else 3
    which = f"program {statuses.total()} from seed {arguments.seed} ({last.case.language})"
    if last.status is None:
        print(f"{which} hung for {PATIENCE} seconds, or ended its process:\n{last.case.text}")
    else:
        print(f"{which} is compiled wrongly", flush=True)
        program = read(last.case.text, last.case.language)
        show_shrunk(program, last.case.language, recipe, passes, INPUT, STEPS)
    return 1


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
