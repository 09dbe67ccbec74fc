"""What a study found, in the shapes that its tables, plots and page all show."""

import colorsys
import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from stagewise.framework.passes.passes import base_name
from stagewise.tools.experiment.measuring.intervals import Interval, paired, pooled
from stagewise.tools.experiment.measuring.results import printable
from stagewise.tools.experiment.measuring.subject import Row
from stagewise.tools.experiment.measuring.summary import Ratios, means, ratios
from stagewise.tools.experiment.measuring.timing import TIME, column_of, rounds_of
from stagewise.tools.experiment.planning.plan import SEARCHED, Plan
from stagewise.tools.experiment.planning.search import Found
from stagewise.tools.experiment.planning.study import Study, metrics_of
from stagewise.tools.experiment.planning.variants import plugged_rules
from stagewise.tools.experiment.reporting.plugin import as_plugin

Curve = dict[str, dict[str, str]]  # for each setting of the other options: value to configuration


@dataclass(frozen=True)
class Findings:
    study: Study
    plan: Plan
    programs: dict[str, Path]
    rows: list[Row]
    measured: int  # how many rows were not in the store
    versions: Mapping[str, str]
    found: Found | None
    digests: Mapping[str, Mapping[str, str]]  # of each program and its input, as they were measured
    again: str = ""  # the command that repeats it, if one can

    def row(self, program: str, configuration: str) -> Row:
        return self._by_names[program, configuration]

    @cached_property
    def _by_names(self) -> dict[tuple[str, str], Row]:
        return {(row["program"], row["configuration"]): row for row in self.rows}

    def ratios_of(self, metric: str) -> Ratios:
        return ratios(self.rows, self.plan.baseline, column_of(metric))

    def times(self, name: str, programs: Iterable[str]) -> list[float]:
        """A configuration's time in each round, as the geometric mean over these programs."""
        return pooled(rounds_of(self.row(each, name)) for each in programs)

    def time_ratio(self, name: str, other: str, programs: Collection[str]) -> Interval:
        return paired(self.times(name, programs), self.times(other, programs))

    @cached_property
    def time_ratios(self) -> dict[str, Interval]:
        """The ratio of each configuration's time to the baseline's, where it has a mean."""
        found, baseline = self.ratios_of(TIME), self.plan.baseline
        others = [name for name in self.shown if name != baseline and found.get(name)]
        return {name: self.time_ratio(name, baseline, found[name]) for name in others}

    def is_noise(self, name: str, programs: Collection[str], other: str | None = None) -> bool:
        """Whether the metric is a time that cannot be told from the baseline's, or another's."""
        other = self.plan.baseline if other is None else other
        return self.plan.metric == TIME and self.time_ratio(name, other, programs).is_noise

    def is_noise_without(self, name: str, programs: Collection[str]) -> bool:
        """Whether leaving out the pass `name` changes the time by no more than noise."""
        return self.is_noise(f"without {name}", programs, self.plan.start)

    @cached_property
    def metrics(self) -> list[str]:
        """The metrics that were measured, with the chosen one first."""
        known = metrics_of(self.study.compiler)
        present = [name for name in known if any(row.get(name) is not None for row in self.rows)]
        return list(dict.fromkeys([self.plan.metric, *present]))

    @cached_property
    def ratios(self) -> Ratios:
        """The chosen metric against the baseline."""
        return self.ratios_of(self.plan.metric)

    @cached_property
    def changes(self) -> Ratios:
        """The chosen metric against the pipeline that ablations, orders and the search vary."""
        return ratios(self.rows, self.plan.start, column_of(self.plan.metric))

    @cached_property
    def means(self) -> dict[str, dict[str, float]]:
        """The geometric mean of the ratios to the baseline, by metric and then by configuration."""
        return {name: means(self.ratios_of(name)) for name in self.metrics}

    @property
    def shown(self) -> list[str]:
        """The configurations of a table. The orders are many and alike, so they have a plot."""
        hidden = set(self.plan.orders) - {self.plan.baseline}
        return [name for name in self.plan.pipelines if name not in hidden]

    @property
    def ranked(self) -> list[str]:
        """The configurations of a table, the best first. Those with no mean come last."""
        mean = self.means[self.plan.metric]
        return sorted(self.shown, key=lambda name: mean.get(name, math.inf))

    @cached_property
    def colours(self) -> dict[str, str]:
        """The colour of each configuration, which is the same in every figure."""
        return {name: _colour(n) for n, name in enumerate(self.shown)}

    @property
    def faults(self) -> list[Row]:
        return [row for row in self.rows if row["status"] != "ok"]

    @property
    def ablation(self) -> Ratios:
        """For each pass, the ratios without it. The pass that is missed most comes first."""
        mean = means(self.changes)
        names = sorted((n for n in self.plan.ablations if n in mean), key=lambda name: -mean[name])
        return {name.removeprefix("without "): self.changes[name] for name in names}

    @property
    def firing(self) -> tuple[str, dict[str, dict[str, int]]]:
        """A configuration, and how often each of its passes fired on each program.

        A pass that it lacks follows as `PASS in NAME`, for each named configuration that has it.
        """
        pipelines, start = self.plan.pipelines, self.plan.start
        named = {printable(name): keys for name, keys in self.study.configurations.items()}
        last = ([name for name in pipelines if name not in named] or list(pipelines))[-1]
        main = start if start in pipelines else last
        first = self._fired(main, self.study.updated(named.get(main, {})))
        others = {
            f"{each} in {name}": counts
            for name, keys in named.items()
            for each, counts in self._fired(name, self.study.updated(keys)).items()
            if each not in first
        }
        return main, first | others

    def _fired(self, name: str, study: Study) -> dict[str, dict[str, int]]:
        """How often each optional or plugged-in pass fired on each program, under `name`."""
        passes = self.plan.pipelines[name]
        plain = study.compiler.pipeline(**study.choices) if study.plugins else passes
        own = {*map(base_name, plain)}
        chosen = [base_name(each) for each in passes if each.optional or base_name(each) not in own]
        chosen += plugged_rules(passes)
        rows = [row for row in self.rows if (row["configuration"], row["status"]) == (name, "ok")]
        return {each: {r["program"]: r[f"fired.{each}"] for r in rows} for each in chosen if rows}

    @property
    def curves(self) -> dict[str, Curve]:
        """The curves to plot for each option whose values are swept."""
        curves: dict[str, Curve] = {}
        for name, point in self.plan.sweeps.items():
            for key, value in point.items():
                others = " ".join(f"{k}={v}" for k, v in point.items() if k != key)
                curves.setdefault(key, {}).setdefault(others, {})[value] = name
        return curves

    @property
    def plugin(self) -> str:
        return as_plugin(self.found.order, self.plan.recipe) if self.found else ""

    @property
    def search_gains(self) -> dict[str, float]:
        """The found pipeline's ratio to the start, on the searched and on the held-out programs.

        A group is left out if the found pipeline breaks one of its programs.
        """
        assert self.found is not None
        groups = {"searched": self.found.searched, "held-out": self.found.held_out}
        found = self.changes.get(SEARCHED, {})
        whole = {group: names for group, names in groups.items() if set(names) <= set(found)}
        return means({group: {n: found[n] for n in names} for group, names in whole.items()})


def _colour(n: int) -> str:
    """The colour of the nth configuration.

    Each hue is the golden angle from the last. That brings the sixth close to the first, so the
    lightness changes after every five.
    """
    rgb = colorsys.hls_to_rgb((0.62 + 0.382 * n) % 1, 0.64 if n // 5 % 2 else 0.44, 0.62)
    return "#" + bytes(round(255 * x) for x in rgb).hex()
