"""The command `check`."""

import argparse
import sys
from pathlib import Path

from stagewise.tools.command import options
from stagewise.tools.command.failures import message_for, within
from stagewise.tools.command.faults import show_fault
from stagewise.tools.command.request import Request, settle
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.programs import input_beside, programs_in
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tools.fuzzing.faults import UNREPEATED, shrunk
from stagewise.tools.interpreting import STEPS, patience_for

EXIT_CODES = {"ok": 0, "undecided": 3, "wrong": 1}


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.epilog = (
        "The exit code is 0 if every program is ok, 1 if one shows a wrong pass or cannot be read, "
        "and 3 if one is undecided."
    )
    options.add_file(parser, compiler, many=True)
    options.add_pipeline(parser, compiler)
    parser.set_defaults(stdin=None)
    if compiler.read_input:
        summary = "the programs' input (default: NAME.in beside each, if any)"
        parser.add_argument("--stdin", metavar="TEXT", help=summary)
    options.add_args(parser, compiler)
    parser.add_argument(
        "--steps",
        type=options.positive,
        default=STEPS,
        metavar="N",
        help=f"give a program up as undecided after N steps (default: {STEPS})",
    )
    options.add_patience(parser)
    parser.add_argument(
        "--no-shrink",
        action="store_true",
        help="report a failing program as it is, without shrinking it",
    )


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    recipe, statuses = options.recipe_of(compiler, arguments), set()
    for path in [file for given in arguments.files for file in _files(recipe, given)]:
        try:
            request = settle(recipe, path, arguments.language)
            with within(request.name, request.text):
                statuses.add(_check(request, _input(request, path, arguments), arguments))
        except (Refusal, FileNotFoundError, NotADirectoryError, PermissionError) as error:
            print(message_for(error, compiler.name), file=sys.stderr)
            statuses.add("wrong")
    return EXIT_CODES[max(statuses, key=list(EXIT_CODES).index)]


def _files(recipe: Recipe, path: str) -> list[str]:
    """The file itself, or a folder's programs in the languages that can take the given flags."""
    if path == "-" or not Path(path).is_dir():
        return [path]
    suited = [each for each in recipe.compiler.with_branches() if not recipe.misfit(each)]
    first, *others = suited or [recipe.compiler]
    suffixes = [suffix for each in others for suffix in each.suffixes()]
    return [*map(str, programs_in(first, Path(path), *suffixes))]


def _input(request: Request, path: str, arguments: argparse.Namespace) -> str:
    request.args(arguments.args)  # This refuses --args for a program that takes none.
    given: str | None = arguments.stdin
    if request.recipe.compiler.takes_args:
        if given is not None and path in arguments.files:
            raise Refusal(f"{request.name}: this program reads no input; give it --args")
        # An empty text would stand for the usual arguments, so a space stands for none.
        given = " " if arguments.args == "" else arguments.args
    return input_beside(Path(path)) if given is None else given


def _check(request: Request, stdin: str, arguments: argparse.Namespace) -> str:
    patience = arguments.patience or patience_for(request.text.count("\n"))
    checker = Checker(request.recipe.compiler, request.passes, stdin, arguments.steps, patience)
    verdict = checker.check(request.tree)
    if verdict.status != "wrong" or arguments.no_shrink:
        show_report(f"{request.name}: {verdict}\n")
        return verdict.status
    show_report(f"{request.name}: {verdict.summary}\n")
    sys.stdout.flush()
    if fault := shrunk(checker, request.tree, request.language):
        show_fault(fault, request.recipe, request.passes, arguments.prog)
    else:
        show_report(f"\n{verdict.diff}\n\n{UNREPEATED}\n")
    return verdict.status
