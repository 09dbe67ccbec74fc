"""The programs over which several configurations can be compared."""

from collections.abc import Collection

from stagewise.tools.experiment.measuring.summary import means
from stagewise.tools.experiment.reporting.findings import Findings
from stagewise.tools.experiment.reporting.tables import counted, label

MOST_NAMED = 20  # programs


class Cohort:
    """Every mean takes the same programs, or a failure would pass for a gain or a loss.

    A configuration that measured no program is set aside, or no program would be left for the rest.
    """

    def __init__(self, findings: Findings, names: Collection[str], metric: str) -> None:
        self._findings, self._names, self._metric = findings, names, metric
        self._ratios = findings.ratios_of(metric)
        self._measured = [name for name in names if self._ratios.get(name)]
        measured = [self._ratios[name] for name in self._measured]
        self.programs = [p for p in findings.programs if measured and all(p in m for m in measured)]

    def means(self, metric: str) -> dict[str, float]:
        """The mean of a metric for each configuration."""
        found, kept = self._findings.ratios_of(metric), set(self.programs)
        return means(
            {n: {p: r for p, r in found.get(n, {}).items() if p in kept} for n in self._measured}
        )

    def about(self, what: str) -> str:
        """Which programs count, and why each of the others does not."""
        out = [name for name in self._findings.programs if name not in self.programs]
        reasons = [f"{name} ({self._reason(name)})" for name in out[:MOST_NAMED]]
        reasons += [f"and {len(out) - MOST_NAMED:,} more"] * (len(out) > MOST_NAMED)
        gaps = [name for name in self._names if name not in self._measured]
        return (
            f"Every {what} the same {counted(len(self.programs), 'program')}."
            + f" Left out: {', '.join(reasons)}." * bool(out)
            + f" No program could be measured under {', '.join(gaps)}." * bool(gaps)
        )

    def _reason(self, program: str) -> str:
        names = self._findings.plan.baseline, *(self._measured or self._names)
        name = next(each for each in names if program not in self._ratios.get(each, {}))
        status = self._findings.row(program, name)["status"]
        return f"{f'no {label(self._metric)}' if status == 'ok' else status} under {name}"
