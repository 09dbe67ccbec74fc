"""`stagewise experiment`."""

import argparse
import dataclasses
import sys
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from stagewise.cli import options
from stagewise.cli.failures import Refusal, within
from stagewise.cli.inputs import contents
from stagewise.cli.terminal import show_report
from stagewise.experiment import outputs, tables
from stagewise.experiment.compiled import FUEL, program_files
from stagewise.experiment.errors import StudyError
from stagewise.experiment.findings import Findings, conduct
from stagewise.experiment.folder import Folder, claimed
from stagewise.experiment.plan import plan_of
from stagewise.experiment.results import printable
from stagewise.experiment.study import METRICS, Study
from stagewise.experiment.study_file import SUFFIXES, read_study
from stagewise.experiment.subject import STEPS
from stagewise.languages.sources.text import decode

MOST_FAULTS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Here --set takes a list, as in 2,4,8. "
        "Flags override a study file. Exit code: 1 if the study cannot run or no row is ok."
    )
    parser.add_argument(
        "paths",
        metavar="PROGRAM",
        nargs="+",
        help="a file or a folder; or a study, as TOML or as the manifest of an earlier one",
    )
    parser.add_argument("--out", metavar="DIR", help="the folder for the results")
    options.add_pipeline(parser, Study.target)

    add = parser.add_argument_group("what to compare (default: the levels)").add_argument
    for flag, summary in (
        ("--levels", "the built-in levels"),
        ("--schemes", "the four schemes for conditions"),
        ("--ablate", "leave out each optional pass in turn"),
        ("--search", "look for the best order and repetition of the optional passes"),
    ):
        add(flag, action="store_true", default=None, help=summary)
    number: dict[str, Any] = {"type": options.positive, "metavar": "N"}
    add("--orders", **number, help="that many legal orders of the optional passes")
    add("--budget", **number, help=f"pipelines that a search may try (default: {Study.budget})")
    add("--seed", type=int, help="decides the orders and the search (default: 0)")

    add = parser.add_argument_group("how to measure").add_argument
    add(
        "--metric",
        type=options.one_of("metric", METRICS),
        help=f"what to plot and minimise: {', '.join(METRICS)} (default: instructions)",
    )
    add("--baseline", metavar="NAME", help="the configuration to divide by (default: the first)")
    add("--repeats", **number, help="also time that many runs of each row")
    add(
        "--steps",
        **number,
        help=f"a run that takes more times out (default: {STEPS}; on wasm, {FUEL})",
    )
    add(
        "--seconds",
        type=options.duration,
        help=f"a pass or a run that takes longer times out (default: {Study.seconds:g})",
    )
    add("--jobs", **number, help="processes on this machine (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="measure on the Dask cluster with this scheduler")


def main(arguments: argparse.Namespace) -> int:
    try:
        study = _study(arguments)
        if not (study.programs and study.out):
            raise Refusal("give --out DIR" if study.programs else "the study names no program")
        programs, plan = program_files(study.programs), plan_of(study)
        with claimed(study.out):
            folder = Folder(study.out, outputs.file_names(study, plan), study.every_plugin)
            with _progress_bars() as progress:
                findings = conduct(study, plan, programs, folder.path / outputs.STORE, progress)
            failures = outputs.write_files(findings, folder)
    except StudyError as error:
        raise Refusal(str(error)) from None
    _show(findings, folder.path)
    for failure in failures:
        print(f"stagewise: {failure}", file=sys.stderr)
    return 0 if len(findings.faults) < len(findings.rows) else 1


def _study(arguments: argparse.Namespace) -> Study:
    studies = [path for path in arguments.paths if path.lower().endswith(SUFFIXES)]
    if len(studies) > 1:
        raise Refusal(f"give one study at a time, not {' and '.join(studies)}")
    study = Study()
    for path in studies:
        text = decode(contents(path)[1])
        with within(path, text):
            study = read_study(text, path)
    settings = {}
    for setting in arguments.set:
        key, equals, values = setting.partition("=")
        if not equals:
            raise Refusal(f"write a setting as PASS.OPTION=VALUE,VALUE,..., not {setting!r}")
        settings[key] = [value.strip() for value in values.split(",")]
    flags = vars(arguments) | {
        "programs": [path for path in arguments.paths if path not in studies],
        "plugins": arguments.plugin,
        "set": study.set | settings,
    }
    keys = [field.name for field in dataclasses.fields(Study)]
    given: dict[str, Any] = {key: flags[key] for key in keys if flags.get(key) not in (None, [])}
    return dataclasses.replace(study, **given)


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
    lines = [tables.caption(findings) + tables.about_times(findings)]
    for name, *cells in table:
        lines.append("  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]))
    if findings.study.orders:
        lines += ["", tables.about_orders(findings)]
    if findings.found:
        lines += ["", tables.about_search(findings), f"It is in {folder / outputs.PLUGIN}:"]
    show_report("\n".join(lines) + "\n")
    if findings.found:
        print(f"\n{findings.plugin}", end="")
    total, faults = len(findings.rows), len(findings.faults)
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
        located = first[:1].isdigit()  # a fault in the source, as LINE:COLUMN: message
        yield f"{path}:{first}" if located else f"{path}: {status} under {where}: {first}"
        yield from (textwrap.indent(line, "  ") for line in rest)
    if len(alike) > MOST_FAULTS:
        yield f"results.csv has {len(alike) - MOST_FAULTS} more faults"
