"""The files of a study."""

import re
from importlib.util import find_spec

from stagewise.experiment.findings import Findings
from stagewise.experiment.manifest import manifest_json
from stagewise.experiment.plan import Plan
from stagewise.experiment.report import report_html
from stagewise.experiment.results import results_csv
from stagewise.experiment.study import Study
from stagewise.experiment.tables import latex_table

STORE, PLUGIN, REPORT = "rows.jsonl", "searched.py", "report.html"
FORMATS = ("svg", "pdf")


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def file_names(study: Study, plan: Plan) -> list[str]:
    """All that the study may write, known before it runs."""
    plots = ["means", "firing", *["ablation"] * study.ablate, *["orders"] * bool(study.orders)]
    plots += ["search"] * study.search
    plots += [f"sweep {key}" for point in plan.sweeps.values() for key in point]
    tables = ["results.csv", "manifest.json", "table.tex", REPORT, *[PLUGIN] * study.search]
    return [*tables, *(_plot_file(plot, kind) for plot in plots for kind in FORMATS)]


def files_of(findings: Findings) -> dict[str, bytes]:
    files = {
        "results.csv": results_csv(findings.rows),
        "manifest.json": manifest_json(findings),
        "table.tex": latex_table(findings),
    }
    if findings.found:
        files[PLUGIN] = findings.plugin.encode()
    inline = {}
    if can_plot():
        from stagewise.experiment.plots import plots

        for name, plot in plots(findings).items():
            files |= {_plot_file(name, "svg"): plot.svg, _plot_file(name, "pdf"): plot.pdf}
            inline[name] = plot.inline
    return files | {REPORT: report_html(findings, inline)}


def _plot_file(plot: str, kind: str) -> str:
    return re.sub(r"[^\w.-]", "-", plot) + "." + kind
