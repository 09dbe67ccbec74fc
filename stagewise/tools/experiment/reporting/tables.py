"""The table of geometric means, and the sentences that go with it."""

import statistics

from stagewise.tools.experiment.measuring.intervals import Interval
from stagewise.tools.experiment.measuring.summary import change, means
from stagewise.tools.experiment.measuring.timing import TIME
from stagewise.tools.experiment.reporting.findings import Findings

NOISE = "\N{ALMOST EQUAL TO}"


def table_of_means(findings: Findings, intervals: bool = True) -> list[list[str]]:
    """A header, then a line for each configuration."""
    lines = [["configuration", *map(label, findings.metrics), "programs"]]
    for name in findings.shown:
        cells = {
            metric: f"{m[name]:.3f}" if name in m else "" for metric, m in findings.means.items()
        }
        if intervals and name in findings.time_ratios:
            cells[TIME] = marked(findings.time_ratios[name])
        lines.append([name, *cells.values(), f"{len(findings.ratios.get(name, ()))}"])
    return lines


def bounded(found: Interval, places: int) -> str:
    mean, low, high = (f"{each:.{places}f}" for each in found)
    return f"{mean} [{low}, {high}]" if found.is_bounded else mean


def marked(ratio: Interval) -> str:
    if ratio == (1, 1, 1):  # Only configurations that share their runs have exactly this ratio.
        return "1 (same code)"
    return NOISE * (ratio.is_bounded and ratio.is_noise) + bounded(ratio, 3)


def label(metric: str) -> str:
    return metric.replace("_seconds", " time")


def caption(findings: Findings) -> str:
    return f"Geometric mean of the ratio to {findings.plan.baseline}; lower is better."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def about_times(findings: Findings) -> str:
    """The sentences on noise that follow a caption, so that nobody takes noise for a gain."""
    if (repeats := findings.study.repeats) < 2:
        return " One run gives no interval, so no difference can be told from noise." * repeats
    return (
        f" Brackets hold 95% confidence intervals, from {repeats} interleaved rounds, "
        f"and {NOISE} marks a ratio within the noise."
    ) + " Two rounds can show only a large difference." * (repeats == 2)


def about_orders(findings: Findings) -> str:
    plan, mean = findings.plan, means(findings.changes)
    values = sorted(mean[name] for name in plan.orders if name in mean)
    if not values:
        return "No other order of the optional passes could be measured."
    if all(ratio == 1 for name in plan.orders for ratio in findings.changes.get(name, {}).values()):
        orders = counted(len(values), "other order")
        return f"Against {plan.start}, {orders} changed {label(plan.metric)} on no program."
    return (
        f"Against {plan.start}, {counted(len(values), 'other order')} changed {label(plan.metric)} "
        f"by {change(values[0])} at best, {change(statistics.median(values))} in the median "
        f"and {change(values[-1])} at worst."
    )


def about_search(findings: Findings) -> str:
    found, plan, gains = findings.found, findings.plan, findings.search_gains
    assert found is not None
    searched, held_out = (
        change(gains[group]) if group in gains else "an unknown amount (some rows are not ok)"
        for group in ("searched", "held-out")
    )
    return (
        f"Against {plan.start}, the best of {counted(len(found.history) - 1, 'pipeline')} changed "
        f"{label(plan.metric)} by {searched} on the {counted(len(found.searched), 'program')} "
        f"searched on, and by {held_out} on the {len(found.held_out)} held out."
    )
