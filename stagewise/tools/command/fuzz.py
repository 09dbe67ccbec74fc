"""The command `fuzz`."""

import argparse
import os
import sys
from contextlib import closing

from rich.console import Console
from rich.progress import Progress

from stagewise.tools.command import options
from stagewise.tools.command.corpus import keep, read_corpus
from stagewise.tools.command.faults import show_fault
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tools.fuzzing.campaign import SECONDS, Campaign
from stagewise.tools.fuzzing.plan import Plan, under_test
from stagewise.tools.fuzzing.report import all_clear
from stagewise.tools.fuzzing.results import results
from stagewise.tools.fuzzing.search import Search
from stagewise.tools.interpreting import PATIENCE

HINT = "If so, make the reader's rule an invariant of the first stage."


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.epilog = (
        "The exit code is 1 if a pass is wrong, 3 if a pass under test never changed a program "
        "that could be compared, and otherwise 0."
    )
    options.add_pipeline(parser, compiler)
    parser.add_argument(
        "--language",
        action="append",
        type=options.one_of("language", compiler.every_language()),
        help="generate only this language (may be repeated)",
    )
    parser.set_defaults(avoid=[])
    if parts := [part for each in compiler.with_branches() for part in each.avoidable]:
        kind = options.one_of("part", parts)
        summary = f"generate programs in {_with_parts(compiler)} that lack this part: "
        summary += f"{options.any_of(parts)} (may be repeated)"
        parser.add_argument("--avoid", action="append", type=kind, metavar="PART", help=summary)
    for flag, metavar, summary in (
        ("--aim", "PASS", "test this pass and not, as by default, the plugins' passes or else all"),
        ("--corpus", "DIR", "also mutate the programs in this folder or file"),
    ):
        parser.add_argument(
            flag, action="append", default=[], metavar=metavar, help=f"{summary} (may be repeated)"
        )
    parser.add_argument(
        "--keep", metavar="DIR", help="save the most telling programs, for a later --corpus"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the same seed gives the same programs (default: 0)"
    )
    parser.add_argument(
        "--seconds",
        type=options.duration,
        help=f"stop after this long (default: {SECONDS}, unless --programs is given)",
    )
    parser.add_argument(
        "--programs", type=options.positive, metavar="N", help="stop after N programs"
    )
    parser.add_argument(
        "--jobs",
        type=options.positive,
        default=os.cpu_count() or 1,
        metavar="N",
        help="check in N processes (default: one for each core)",
    )
    options.add_patience(parser, flat=True)


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    recipe = _recipe(options.recipe_of(compiler, arguments), arguments)
    passes = recipe.build()
    aimed = under_test(recipe, passes, arguments.aim)
    if recipe.plugins and not aimed:
        print(
            "no pass of a plugin's own is in the pipeline, so all are under test", file=sys.stderr
        )
    corpus = read_corpus(recipe, arguments.corpus, passes)
    languages, patience = arguments.language or (), arguments.patience or PATIENCE
    plan = Plan(recipe, aimed, arguments.seed, languages, corpus, patience, arguments.avoid)
    search = Search(plan, passes)
    if arguments.keep:
        os.makedirs(arguments.keep, exist_ok=True)
    # A worker could not build this pipeline again: its plugins would import the user's script.
    rebuilt = passes[0].source.entry.__module__ != "__main__"
    with closing(results(search, arguments.programs, arguments.jobs, rebuilt)) as found:
        campaign = _watched(Campaign(search, found), arguments)
        if arguments.keep:
            print(f"{keep(search, arguments.keep)} programs are kept in {arguments.keep}")
        if campaign.failed:
            total = campaign.statuses.total()
            print(f"program {total} from seed {arguments.seed} fails", flush=True)
            fault = campaign.smallest(campaign.failed)
            if not fault.language:
                print(f"It is shown as a tree, which your reader may never give. {HINT}")
            show_fault(fault, recipe, passes, arguments.prog)
            return 1
    show_report(all_clear(campaign))
    print(campaign.summary())
    return 3 if campaign.unshown else 0


def _recipe(recipe: Recipe, arguments: argparse.Namespace) -> Recipe:
    first, *others = dict.fromkeys(arguments.language or [recipe.implied_language])
    if others and (apart := [x for x in (first, *others) if x in recipe.compiler.branches]):
        raise Refusal(f"{apart[0]} has pipelines of its own, so fuzz it by itself")
    spoken = recipe.speaking(None if others else first)
    if arguments.avoid and not spoken.compiler.avoidable:
        raise Refusal(f"--avoid is for --language {_with_parts(recipe.compiler)}")
    return spoken


def _with_parts(compiler: Description) -> str:
    """The languages of which `--avoid` can leave out a part."""
    able = [each for each in compiler.with_branches() if each.avoidable]
    return options.any_of([language for each in able for language in each.languages])


def _watched(campaign: Campaign, arguments: argparse.Namespace) -> Campaign:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("starting", total=1)
        campaign.run(
            arguments.seconds,
            arguments.programs,
            lambda n, done: progress.update(bar, description=f"{n} programs", completed=done),
        )
    return campaign
