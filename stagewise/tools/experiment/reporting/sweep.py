"""The programs that the curves of a sweep are drawn from."""

from stagewise.tools.experiment.measuring.summary import means, ratios
from stagewise.tools.experiment.reporting.findings import Findings
from stagewise.tools.experiment.reporting.tables import counted, label

MOST_NAMED = 20  # programs


class Sweep:
    """Every point averages the same programs, or a failure would pass for a gain or a loss.

    A value at which no program can be measured has no point, and does not cost the others theirs.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self.points = [name for name in findings.plan.sweeps if findings.ratios.get(name)]
        measured = [findings.ratios[name] for name in self.points]
        self.programs = [p for p in findings.programs if measured and all(p in m for m in measured)]

    def means(self, metric: str) -> dict[str, float]:
        """By configuration."""
        rows = [row for row in self._findings.rows if row["program"] in self.programs]
        return means(ratios(rows, self._findings.plan.baseline, metric))

    def about(self) -> str:
        """Which programs count, and why each of the others does not."""
        findings = self._findings
        out = [name for name in findings.programs if name not in self.programs]
        reasons = [f"{name} ({self._reason(name)})" for name in out[:MOST_NAMED]]
        reasons += [f"and {len(out) - MOST_NAMED:,} more"] * (len(out) > MOST_NAMED)
        gaps = [name for name in findings.plan.sweeps if name not in self.points]
        return (
            f"Every point is the mean of the same {counted(len(self.programs), 'program')}."
            + f" Left out: {', '.join(reasons)}." * bool(out)
            + f" No program could be measured under {', '.join(gaps)}." * bool(gaps)
        )

    def _reason(self, program: str) -> str:
        findings, plan = self._findings, self._findings.plan
        rows = {row["configuration"]: row for row in findings.rows if row["program"] == program}
        names = plan.baseline, *(self.points or plan.sweeps)
        name = next(each for each in names if program not in findings.ratios.get(each, {}))
        status = rows[name]["status"]
        return f"{f'no {label(plan.metric)}' if status == 'ok' else status} under {name}"
