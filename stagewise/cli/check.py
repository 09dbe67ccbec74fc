"""`stagewise check`."""

import argparse
import sys
from pathlib import Path

from stagewise.cli import options
from stagewise.cli.failures import Refusal, message_for
from stagewise.cli.faults import UNREPEATED, add_patience, show_fault, shrunk
from stagewise.cli.inputs import open_input
from stagewise.cli.terminal import show_report
from stagewise.compiler.checking import check
from stagewise.compiler.choices import LANGUAGES
from stagewise.compiler.inputs import input_beside, programs_in
from stagewise.tools.checking.law import STEPS
from stagewise.tools.checking.patience import PATIENCE

EXIT_CODES = {"ok": 0, "undecided": 3, "wrong": 1}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit code: 0 if all are ok, 1 if any is wrong or unreadable, else 3."
    options.add_file(parser, many=True)
    options.add_pipeline(parser)
    parser.add_argument(
        "--stdin", metavar="TEXT", help="the programs' input (default: NAME.in beside each, if any)"
    )
    parser.add_argument(
        "--steps",
        type=options.positive,
        default=STEPS,
        metavar="N",
        help=f"a program that takes more is undecided (default: {STEPS})",
    )
    add_patience(parser)
    parser.add_argument("--no-shrink", action="store_true", help="do not reduce a wrong program")


def main(arguments: argparse.Namespace) -> int:
    statuses = set()
    for path in [file for given in arguments.files for file in _files(given)]:
        try:
            statuses.add(_check_file(path, arguments))
        except (Refusal, FileNotFoundError, PermissionError) as error:
            print(message_for(error), file=sys.stderr)
            statuses.add("wrong")
    return EXIT_CODES[max(statuses, key=list(EXIT_CODES).index)]


def _files(path: str) -> list[str]:
    if path == "-" or not Path(path).is_dir():
        return [path]
    if programs := programs_in(Path(path)):
        return [*map(str, programs)]
    known = ", ".join(LANGUAGES.values())
    raise Refusal(f"{path} holds no program: a program's name ends in one of {known}")


def _check_file(path: str, arguments: argparse.Namespace) -> str:
    given = open_input(path, arguments)
    stdin = input_beside(Path(path)) if arguments.stdin is None else arguments.stdin
    patience = arguments.patience or PATIENCE * (1 + given.text.count("\n") // 1000)
    limits = {"steps": arguments.steps, "patience": patience}
    verdict = check(given.tree, given.passes, stdin, **limits)
    if verdict.status != "wrong" or arguments.no_shrink:
        show_report(f"{given.name}: {verdict}\n")
    else:
        show_report(f"{given.name}: {verdict.summary}\n")
        sys.stdout.flush()
        small = shrunk(given.tree, given.language, given.recipe, given.passes, stdin, **limits)
        if small:
            show_fault(small.report, small.command)
        else:
            show_report(f"\n{verdict.diff}\n\n{UNREPEATED}\n")
    return verdict.status
