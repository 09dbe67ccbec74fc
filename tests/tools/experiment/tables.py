"""Findings that are made up, so that a table can be tested on literal figures."""

from dataclasses import replace
from pathlib import Path

from stagewise.compiler import built_in
from stagewise.tools.experiment.measuring.timing import time_columns
from stagewise.tools.experiment.planning.plan import Plan
from stagewise.tools.experiment.planning.study import Study
from stagewise.tools.experiment.reporting.benchmarks import benchmark_table
from stagewise.tools.experiment.reporting.findings import Findings

HOSTILE = [
    "a_b%c&d#e$f", "{g}~h^i\\j", "<b>k</b>|l", "[m](n)", "*o*", "`p` --q?` \"r'", "&amp;",
    "=1+1", "çà ßØ", "þ中λ😀",
]  # fmt: skip


def findings(names, lines, metric="instructions", baseline=None):
    """`lines` has, for each program, a count, a status or a list of times for each of `names`."""
    rows = [
        {"program": program, "configuration": name, "status": "ok"} | _columns(cell, metric)
        for program, line in lines.items()
        for name, cell in zip(names, line, strict=True)
    ]
    repeats = max(len(row.get("run_seconds_rounds", "").split()) for row in rows)
    first = baseline or names[0]
    plan = Plan(dict.fromkeys(names), None, first, first, metric, [], [], {}, [])
    study = replace(Study.of(built_in), repeats=repeats)
    return Findings(study, plan, {each: Path(each) for each in lines}, rows, 0, {}, None, {})


def table(names, lines, metric="instructions", baseline=None):
    return benchmark_table(findings(names, lines, metric, baseline), metric)


def _columns(cell, metric):
    if isinstance(cell, list):
        return time_columns([each / 1000 for each in cell])
    return {"status": cell} if isinstance(cell, str) else {metric: cell}
