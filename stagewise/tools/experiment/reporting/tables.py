"""The table of geometric means, and the sentences that go with it."""

import statistics

from stagewise.tools.experiment.measuring.summary import change, means
from stagewise.tools.experiment.reporting.findings import Findings

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]*-"}  # special after \\, or ligatures
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def table_of_means(findings: Findings) -> list[list[str]]:
    """A header, then a line for each configuration."""
    lines = [["configuration", *map(label, findings.metrics), "programs"]]
    for name in findings.shown:
        cells = [f"{mean[name]:.3f}" if name in mean else "" for mean in findings.means.values()]
        lines.append([name, *cells, f"{len(findings.ratios.get(name, ()))}"])
    return lines


def label(metric: str) -> str:
    return metric.replace("_seconds", " time")


def caption(findings: Findings) -> str:
    return f"Geometric mean of the ratio to {findings.plan.baseline}; lower is better."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def about_times(findings: Findings) -> str:
    """It follows the caption, so that nobody takes noise for a gain."""
    timed = [row for row in findings.rows if row.get("run_seconds")]
    if findings.study.repeats < 2 or not timed:
        return ""
    spreads = [row["run_seconds_stdev"] / row["run_seconds"] for row in timed]
    return (
        f" A row's run times have a standard deviation of {statistics.median(spreads):.0%} "
        f"in the median, and {max(spreads):.0%} at most."
    )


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


def latex_table(findings: Findings) -> bytes:
    header, *body = (
        " & ".join(cell.translate(_LATEX) for cell in line) + r" \\"
        for line in table_of_means(findings)
    )
    lines = [
        f"% {caption(findings)} Needs \\usepackage{{booktabs}}.",
        rf"\begin{{tabular}}{{l{'r' * (len(findings.metrics) + 1)}}}",
        *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
    ]
    return "\n".join(lines).encode() + b"\n"
