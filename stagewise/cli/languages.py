"""`stagewise languages`."""

import argparse

from stagewise.cli import options
from stagewise.cli.failures import Refusal
from stagewise.cli.terminal import show_report
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.description import describe


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="STAGE", help="show only these, in full")
    parser.add_argument(
        "--full", action="store_true", help="show each in full, not as a change to another"
    )
    options.add_pipeline(parser)


def main(arguments: argparse.Namespace) -> int:
    passes = options.recipe_of(arguments).build()
    stages = {stage.name: stage for each in passes for stage in (each.source, each.target)}
    for name in arguments.names:
        if name not in stages:
            raise Refusal(f"this pipeline has no stage {name!r}{suggestion(name, stages)}")
    full = arguments.full or bool(arguments.names)
    described = [describe(stages[name], full=full) for name in arguments.names or stages]
    show_report("\n\n".join(described) + "\n")
    return 0
