"""The command `fuzz`."""

import argparse
import itertools
import os
import textwrap
from collections import Counter
from contextlib import closing

from rich.console import Console
from rich.progress import Progress

from stagewise.framework import Pipeline
from stagewise.tools.checking.patience import PATIENCE
from stagewise.tools.command import options
from stagewise.tools.command.faults import add_patience, show_fault
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.description import Description
from stagewise.tools.fuzzing.campaign import SECONDS, Campaign
from stagewise.tools.fuzzing.cases import cases
from stagewise.tools.fuzzing.results import results

REASONS = 5  # the commonest, for which programs were undecided


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.epilog = "It stops at the first fault, with exit code 1."
    options.add_pipeline(parser, compiler)
    parser.add_argument(
        "--language",
        action="append",
        type=options.one_of("language", compiler.languages),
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


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    recipe = options.recipe_of(compiler, arguments)
    passes = recipe.build()
    languages = arguments.language or list(compiler.languages)
    todo = cases(recipe, arguments.seed, languages, arguments.patience or PATIENCE)
    # A worker could not build this pipeline again: its plugins would import the user's script.
    sent = passes if passes[0].source.entry.__module__ == "__main__" else None
    with closing(
        results(itertools.islice(todo, arguments.programs), arguments.jobs, sent)
    ) as found:
        campaign = _watched(Campaign(found, arguments.seconds, arguments.programs))
        total = campaign.statuses.total()
        if campaign.failed:
            print(f"program {total} from seed {arguments.seed} fails", flush=True)
            show_fault(campaign.smallest(campaign.failed, passes), recipe, passes, arguments.prog)
            return 1
    show_report(_coverage(passes, campaign.changed, total))
    for reason, count in campaign.doubts.most_common(REASONS):
        show_report(f"{count} undecided: {reason}\n")
    print(campaign.summary(arguments.seed))
    return 0 if campaign.statuses["ok"] else 3


def _watched(campaign: Campaign) -> Campaign:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("starting", total=1)
        campaign.run(
            lambda n, done: progress.update(bar, description=f"{n} programs", completed=done)
        )
    return campaign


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
