"""Reporting a wrong pass: the verdict, the smallest program, and the command that shows it."""

import shlex
import textwrap

from stagewise import Node, Pipeline
from stagewise.cli.terminal import show_report
from stagewise.compiler.checking import as_text, check, shrink
from stagewise.compiler.recipe import Recipe
from stagewise.languages.syntax import ReadByte, ReadNumber


def show_shrunk(
    program: Node, language: str | None, recipe: Recipe, passes: Pipeline, stdin: str, steps: int
) -> None:
    smallest, verdict = shrink(program, passes, stdin, language=language, steps=steps)
    language, text = as_text(smallest, language, passes[0].source)
    lines = text.rstrip("\n")
    report = f"\nshrunk to {lines.count(chr(10)) + 1} lines:\n{textwrap.indent(lines, '  ')}\n"
    show_report(f"{report}\n{verdict}\n")
    if language is None:
        return
    words = ["stagewise", "check", "-", "--language", language, *recipe.flags()]
    if (
        smallest.contains(ReadNumber | ReadByte)
        and check(smallest, passes).blamed != verdict.blamed
    ):
        words += [f"--stdin={stdin}"]
    # Not indented, so that it can be pasted into a shell.
    print(f"\nto reproduce:\n{shlex.join(words)} <<'END.'\n{lines}\nEND.")
