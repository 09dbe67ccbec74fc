"""The columns of a row, and `results.csv`."""

import contextlib
import csv
import enum
import io
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stagewise.files import StrPath
from stagewise.framework import Pipeline
from stagewise.framework.passes.passes import base_name
from stagewise.tools.driver.parts import COLUMNS
from stagewise.tools.errors import check_version
from stagewise.tools.experiment.measuring.subject import Row
from stagewise.tools.experiment.measuring.timing import ROUNDS

VERSION = 1
TEXTS = "program", "configuration", "status", "blamed", "message", ROUNDS  # never read as numbers
TOLD = "fired.", "counted.", "remarks."  # how the columns about a pass begin
# A cell that starts with one of these is quoted. The apostrophe is among them so that reading can
# undo the quoting.
FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def arranged(rows: Sequence[Row], pipelines: Mapping[str, Pipeline]) -> list[Row]:
    """The rows with the options in which their pipelines differ, and all with the same keys."""
    options = {name: options_of(passes) for name, passes in pipelines.items()}
    values = defaultdict[str, set[str]](set)
    for each in options.values():
        for key, value in each.items():
            values[key].add(repr(value))
    swept = [key for key, seen in values.items() if len(seen) > 1]
    others = dict.fromkeys(key for row in rows for key in row if key not in COLUMNS)
    fired, counted, remarks = ([key for key in others if key.startswith(kind)] for kind in TOLD)
    measured = [key for key in others if not key.startswith(TOLD)]
    told = *fired, *sorted(counted), *(key for key in remarks if any(r.get(key) for r in rows))
    columns = dict.fromkeys([*COLUMNS[:-2], *measured, *swept, *COLUMNS[-2:], *told])
    merged = [options[row["configuration"]] | _zeros(row, counted) | row for row in rows]
    return [{column: row.get(column) for column in columns} for row in merged]


def _zeros(row: Row, counters: Sequence[str]) -> Row:
    """A counter is 0 where its pass ran and did not mention it."""
    ran = tuple(f"counted.{key.partition('.')[2]}." for key in row if key.startswith("fired."))
    return {key: 0 for key in counters if key.startswith(ran)}


def options_of(passes: Pipeline) -> Row:
    """The value of each option, by `PASS.OPTION`.

    A repeated pass, such as `fold#2`, has a key of its own only where its value differs.
    """
    options: Row = {}
    for each in passes:
        for name, value in each.options.items():
            if options.setdefault(f"{base_name(each)}.{name}", plain(value)) != plain(value):
                options[f"{each.name}.{name}"] = plain(value)
    return options


def plain(value: object) -> Any:
    """An option's value as JSON and CSV can hold it."""
    if isinstance(value, enum.Enum):
        return value.name
    return value if value is None or isinstance(value, int | float | str) else repr(value)


def printable(text: str) -> str:
    """The text with escapes for control characters and for the undecodable bytes of a name."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def results_csv(rows: Sequence[Row]) -> bytes:
    return as_csv([[*rows[0], "format"], *([*row.values(), VERSION] for row in rows)])


def as_csv(table: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_quoted(cell) for cell in line] for line in table)
    return text.getvalue().encode("utf-8", "backslashreplace")


def read_results(path: StrPath) -> list[dict[str, Any]]:
    """The rows of a `results.csv`, as `measure` gave them."""
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = [{k: _unquoted(k, cell) for k, cell in row.items()} for row in csv.DictReader(file)]
    for row in rows:
        check_version(str(path), row.pop("format", None), VERSION)
    return rows


def _quoted(cell: object) -> object:
    """A cell that a spreadsheet would take for a formula gets an apostrophe, which marks text."""
    risky = isinstance(cell, str) and (
        cell.startswith(FORMULA) or cell.lstrip().startswith(FORMULA)
    )
    return f"'{cell}" if risky else cell


def _unquoted(column: str, cell: str) -> Any:
    if not cell or cell.startswith("'") or column in TEXTS:
        return cell.removeprefix("'") or None
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return number(cell)
    return {"True": True, "False": False}.get(cell, cell)
