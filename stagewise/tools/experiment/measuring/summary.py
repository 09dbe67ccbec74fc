"""Ratios to a baseline, and their geometric means. Only rows that are `ok` count."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stagewise.framework.nodes.errors import suggestion
from stagewise.tools.experiment.measuring.subject import Row

Ratios = dict[str, dict[str, float]]  # by configuration, then by program


def gains(rows: Sequence[Row], baseline: str, metric: str = "instructions") -> dict[str, float]:
    """For each configuration, the geometric mean over programs of its count over the baseline's.

    A program counts only where both rows are `ok`. A configuration with none is left out.
    """
    for what, name, known in (
        ("configuration", baseline, {row["configuration"] for row in rows}),
        ("column", metric, {column for row in rows for column in row}),
    ):
        if name not in known:
            raise ValueError(f"there is no {what} {name!r}{suggestion(name, known)}")
    return means(ratios(rows, baseline, metric))


def ratios(rows: Iterable[Row], baseline: str, metric: str) -> Ratios:
    values: dict[str, dict[str, Any]] = {}
    for row in rows:
        value = row.get(metric) if row["status"] == "ok" else None
        if value == 0 and isinstance(value, int):
            value = 1  # A count of 0 has no ratio, and leaving it out would hide a gain.
        if value is not None and 0 < value < math.inf:
            values.setdefault(row["configuration"], {})[row["program"]] = value
    base = values.get(baseline, {})
    return {
        name: {program: value / base[program] for program, value in each.items() if program in base}
        for name, each in values.items()
    }


def means(found: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    return {name: statistics.geometric_mean(each.values()) for name, each in found.items() if each}


def change(ratio: float) -> str:
    """A ratio as a signed percentage."""
    percent = 100 * (ratio - 1)
    return f"{percent:+.{1 if abs(percent) < 99.95 else 0}f}%".replace("-", "\N{MINUS SIGN}")
