"""`stagewise interpret`."""

import argparse

from stagewise.cli import options
from stagewise.cli.failures import Refusal
from stagewise.cli.inputs import open_input
from stagewise.cli.running import run_attached


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.set_defaults(target=None, level=None, scheme=None, skip=[], set=[], plugin=[])


def main(arguments: argparse.Namespace) -> int:
    given = open_input(arguments.file, arguments)
    run = given.passes[0].source.interpreter if len(given.passes) else None
    if run is None:
        raise Refusal(f"{given.name} is compiled already; use `stagewise run`")
    return run_attached(run, given.tree, given.name)
