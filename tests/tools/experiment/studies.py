"""Small programs and plugins, and a way to study them."""

import re

from stagewise.experiment import read_results
from tests.cli.command import stagewise

PROGRAMS = {
    "count.toy": "while i < 3 + 4 andalso s < 99 do begin s := s + i; i := i + 1 end; print s",
    "echo.c": """#include <stdio.h>
int main(void) {
    int c, n = 0;
    while ((c = getchar()) != -1) if (c > 64 && c < 2 * 50) n++;
    printf("%d\\n", n);
    return 0;
}
""",
    "echo.in": "A man, a plan\n",
    "sum.toy": "x := 4711; while x > 4700 do x := x - 1; print x * (2 + 3)",
}

PLUGIN = """\
import os, time
from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.core import Core

@rewrite(Core, Core, optional=True)
def meddle(e: s.Const, *, by: int = 1):
    if e.value == 4711:
        {action}
    return e

def plugin(pipeline, config):
    return pipeline.insert_before("fold", meddle)
"""


def plugin(folder, action, name="mine.py"):
    """A plugin whose pass does `action` in sum.toy alone."""
    (folder / name).write_text(PLUGIN.format(action=action))
    return name


def study(*words, out="out"):
    """The rows of a study that runs, and how many of them were not in the store."""
    result = stagewise("experiment", *words, "--out", out)
    assert result.code == 0, result.err
    return read_results(f"{out}/results.csv"), int(re.search(r"(\d+) measured now", result.out)[1])


def counts(rows):
    return [{key: value for key, value in row.items() if "seconds" not in key} for row in rows]


def faults(rows):
    return [(row["program"], row["status"], row["blamed"]) for row in rows if row["status"] != "ok"]


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title))
