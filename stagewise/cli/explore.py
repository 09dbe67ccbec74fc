"""`stagewise explore`."""

import argparse
import os

from stagewise.cli import options
from stagewise.cli.failures import Refusal, within
from stagewise.cli.inputs import open_input
from stagewise.cli.outputs import check_output, write_output
from stagewise.explore import explore


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "-o", dest="output", metavar="PAGE.html", required=True, help="- is standard output"
    )
    options.add_pipeline(parser)


def main(arguments: argparse.Namespace) -> int:
    check_output(arguments.output)
    given = open_input(arguments.file, arguments)
    if not len(given.passes):
        raise Refusal(f"{given.name} is compiled already, so no pass is left to show")
    target, level, scheme = given.recipe.config
    title = f"{os.path.basename(given.name)} → {target}, level {level}, scheme {scheme}"
    with within(given.name, given.text):
        page = explore(given.tree, given.passes, given.text, title)
    write_output(arguments.output, page.encode(), arguments)
    return 0
