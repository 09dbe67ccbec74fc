"""Reporting a wrong pass: the verdict, the smallest program, and the command that shows it."""

import argparse
import shlex
import textwrap
from typing import NamedTuple

from stagewise import Node, Pipeline
from stagewise.cli.options import duration
from stagewise.cli.terminal import show_report
from stagewise.compiler.checking import as_text, check, shrink
from stagewise.compiler.dumps import dump_before
from stagewise.compiler.recipe import Recipe
from stagewise.languages.syntax import ReadByte, ReadNumber
from stagewise.tools.checking.patience import PATIENCE

UNREPEATED = (
    "The fault did not recur when the program was checked again, so it was not shrunk.\n"
    "Does the pass keep state between runs, or use chance?"
)


def add_patience(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--patience",
        type=duration,
        metavar="SECONDS",
        help=f"blame a pass that takes longer (default: {PATIENCE:g} for each 1,000 lines)",
    )


class Shrunk(NamedTuple):
    lines: int
    report: str
    command: str


def shrunk(
    program: Node,
    language: str | None,
    recipe: Recipe,
    passes: Pipeline,
    stdin: str,
    steps: int,
    patience: float,
) -> Shrunk | None:
    """`None` if the fault does not recur."""
    smallest, verdict = shrink(
        program, passes, stdin, language=language, steps=steps, patience=patience
    )
    if verdict.status != "wrong":
        return None
    language, text = as_text(smallest, language, passes[0].source)
    lines = len(text.splitlines())
    heading = f"shrunk to {lines} line{'s' * (lines != 1)}:"
    report = f"{heading}\n{textwrap.indent(text.rstrip(), '  ')}\n\n{verdict}"
    flags = recipe.flags()
    if smallest.contains((ReadNumber, ReadByte)) and stdin:
        without = check(smallest, passes, steps=steps, patience=patience)
        flags += [f"--stdin={stdin}"] * (without.summary != verdict.summary)
    if language is None:
        text = dump_before(passes[0].name, smallest, recipe.build(), recipe.config)
    return Shrunk(lines, report, reproduction(text, language, flags))


def reproduction(text: str, language: str | None, flags: list[str]) -> str:
    """It is not indented, so that it can be pasted into a shell."""
    words = ["stagewise", "check", "-", *(["--language", language] if language else []), *flags]
    return f"{shlex.join(words)} <<'END.'\n{text.rstrip()}\nEND."


def show_fault(report: str, command: str) -> None:
    show_report(f"\n{report}\n\nto reproduce:\n")
    print(command)
