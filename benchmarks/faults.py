"""For each planted fault, `stagewise fuzz` must blame the right pass with a short program."""

import os
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.harness import Figures, Row, WrongAnswer, cpu_seconds
from benchmarks.planted import FAULTS
from stagewise.compiler import built_in
from stagewise.tools.driver.recipe import Recipe

SECONDS, LINES = 60, 10


def fuzz(name: str, *flags: str) -> str:
    """The report of the command, with the fault planted by a plugin."""
    with tempfile.TemporaryDirectory() as folder:
        plugin = Path(folder, "plant.py")
        plugin.write_text(
            f"from benchmarks.planted import FAULTS\nplugin = FAULTS[{name!r}].plugin"
        )
        recipe = Recipe(built_in, plugins=(str(plugin),)).choosing(**FAULTS[name].config._asdict())
        command = [sys.executable, "-m", "stagewise", "fuzz", *recipe.flags(), *flags]
        path = {"PYTHONPATH": str(Path(__file__).parents[1])}
        done = subprocess.run(command, env=os.environ | path, capture_output=True, text=True)
    return done.stdout + done.stderr


def judge(name: str, report: str) -> None:
    """`WrongAnswer` unless the report blames the faulty pass and its program is short."""
    blamed = re.search(r"(?m)^wrong: ([\w-]+)", report)
    lines = re.search(r"(?m)^shrunk to (\d+) line", report)
    if not (blamed and lines and blamed[1] == FAULTS[name].victim and int(lines[1]) <= LINES):
        raise WrongAnswer(f"wanted {FAULTS[name].victim} in {LINES} lines, but:\n{report}")


def hunt(name: str) -> Figures:
    """The CPU time of all processes, from the start to the end of shrinking."""
    began = cpu_seconds()
    judge(name, fuzz(name, "--jobs", "1", "--programs", "2000"))
    return Figures(cpu_seconds() - began, SECONDS)


ROWS = [Row(name, "the limit", partial(hunt, name), at_most=1) for name in FAULTS]
