"""The command `experiment`."""

import argparse
import re
import sys
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from stagewise.text import decode
from stagewise.tools.command import options
from stagewise.tools.command.failures import within
from stagewise.tools.command.request import contents
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import STUDY_STEPS
from stagewise.tools.driver.recipe import flag_of
from stagewise.tools.errors import Refusal
from stagewise.tools.experiment.conducting import conduct
from stagewise.tools.experiment.measuring.results import printable
from stagewise.tools.experiment.planning.keys import checks_of
from stagewise.tools.experiment.planning.study import Study, metrics_of, plural
from stagewise.tools.experiment.planning.study_file import is_study, read_study
from stagewise.tools.experiment.reporting import outputs, tables
from stagewise.tools.experiment.reporting.findings import Findings

MOST_FAULTS = 10


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.epilog = (
        "Here --set takes a list of values to compare, as in PASS.OPTION=2,4,8. Flags override "
        "a study file. The exit code is 1 if the study cannot run or no row is ok."
    )
    parser.add_argument(
        "paths",
        metavar="PROGRAM",
        nargs="+",
        help="a file or a folder; or a study, as TOML or as the manifest of an earlier one",
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        help="the folder for the report and the results (required unless a study file names it)",
    )
    options.add_defines(parser, compiler)
    study, metrics = Study.of(compiler), metrics_of(compiler)
    options.add_pipeline(parser, compiler, **study.choices)

    usual = "the levels" if "level" in compiler.choices else "with and without the optional passes"
    add = parser.add_argument_group(f"what to compare (default: {usual})").add_argument
    for flag, summary in (
        *((flag_of(plural(key)), f"compare every {key}") for key in study.compared),
        ("--ablate", "leave out each optional pass in turn"),
        ("--search", "look for the best order and repetition of the optional passes"),
    ):
        add(flag, action="store_true", default=None, help=summary)
    number: dict[str, Any] = {"type": options.positive, "metavar": "N"}
    add("--orders", **number, help="compare N random legal orders of the optional passes")
    add("--budget", **number, help=f"let --search try N pipelines (default: {Study.budget})")
    add("--seed", type=int, help="the seed for --orders and --search (default: 0)")

    add = parser.add_argument_group("how to measure").add_argument
    add(
        "--metric",
        type=options.one_of("metric", metrics),
        help=f"what to plot and minimise: {', '.join(metrics)} (default: instructions)",
    )
    add("--baseline", metavar="NAME", help="the configuration to divide by (default: the first)")
    add("--repeats", **number, help="also time the programs, in N rounds of interleaved runs")
    unusual = [(name, target.steps) for name, target in compiler.targets.items()]
    limits = "".join(f"; on {name}, {n}" for name, n in unusual if n not in (None, STUDY_STEPS))
    add(
        "--steps",
        **number,
        help=f"stop a run after N steps (default: {STUDY_STEPS}{limits})",
    )
    add(
        "--seconds",
        type=options.duration,
        help=f"stop a pass or a run after this long (default: {Study.seconds:g})",
    )
    add("--jobs", **number, help="measure in N processes on this machine (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="measure on the Dask cluster with this scheduler")


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    study = _study(compiler, arguments)
    with _progress_bars() as progress:
        findings, failures = conduct(study, arguments.prog, progress=progress)
    _show(findings, Path(study.out or ""))
    for failure in failures:
        print(f"{compiler.name}: {failure}", file=sys.stderr)
    return 0 if len(findings.faults) < len(findings.rows) else 1


def _study(compiler: Description, arguments: argparse.Namespace) -> Study:
    studies = [path for path in arguments.paths if is_study(path)]
    if len(studies) > 1:
        raise Refusal(f"give one study at a time, not {' and '.join(studies)}")
    study = Study.of(compiler)
    for path in studies:
        text = decode(contents(path)[1])
        with within(path, text):
            study = read_study(compiler, text, path)
    settings = {}
    for setting in arguments.set:
        key, equals, values = setting.partition("=")
        if not equals:
            raise Refusal(f"write a setting as PASS.OPTION=VALUE,VALUE,..., not {setting!r}")
        settings[key] = [value.strip() for value in values.split(",")]
    flags = vars(arguments) | {
        "programs": [path for path in arguments.paths if path not in studies],
        "plugins": arguments.plugin,
        "filters": arguments.filter,
        "passes": list(arguments.passes or ()),
        "set": study.set | settings,
    }
    given = [key for key in checks_of(compiler) if flags.get(key) not in (None, [])]
    return study.updated({key: flags[key] for key in given})


@contextmanager
def _progress_bars() -> Iterator[Callable[[str, int, int], object]]:
    console = Console(stderr=True)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bars:
        tasks = {"rows": bars.add_task("rows", total=None)}

        def advance(what: str, done: int, total: int) -> None:
            if what not in tasks:
                tasks[what] = bars.add_task(what)
            bars.update(tasks[what], completed=done, total=total)

        yield advance


def _show(findings: Findings, folder: Path) -> None:
    table = tables.table_of_means(findings)
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    lines = [tables.caption(findings), *filter(None, [tables.about_times(findings).strip()])]
    for name, *cells in table:
        lines.append("  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]))
    if findings.study.orders:
        lines += ["", tables.about_orders(findings)]
    if findings.found:
        lines += ["", tables.about_search(findings), f"It is in {folder / outputs.PLUGIN}:"]
    total, faults = len(findings.rows), len(findings.faults)
    if faults < total:  # A table with no figure in it would only hide the faults.
        show_report("\n".join(lines) + "\n")
    if findings.found:
        print(f"\n{findings.plugin}", end="")
    tally = (
        f"{tables.counted(total, 'row')}, {total - faults:,} ok, {findings.measured:,} measured now"
    )
    show_report(f"\n{tally}: see {folder / outputs.REPORT}\n")
    sys.stdout.flush()
    for fault in _faults(findings):
        print(fault, file=sys.stderr)


def _faults(findings: Findings) -> Iterator[str]:
    """One message for all the rows of a program that fail alike."""
    alike = defaultdict[tuple[str, ...], list[str]](list)
    for row in findings.faults:
        status = row["status"] + (f" (blame {row['blamed']})" if row["blamed"] else "")
        alike[row["program"], status, row["message"]].append(row["configuration"])
    for (program, status, message), names in list(alike.items())[:MOST_FAULTS]:
        path = printable(str(findings.programs[program]))
        where = names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
        first, *rest = map(printable, message.split("\n"))
        located = re.match(r"\d+:\d+: ", first)  # a fault in the source has a line and a column
        yield f"{path}:{first}" if located else f"{path}: {status} under {where}: {first}"
        yield from (textwrap.indent(line, "  ") for line in rest)
    if len(alike) > MOST_FAULTS:
        yield f"results.csv has {len(alike) - MOST_FAULTS} more faults"
    if any(row["status"] == "timeout" and not row["blamed"] for row in findings.faults):
        yield "if a program is only long, raise --steps or --seconds"
