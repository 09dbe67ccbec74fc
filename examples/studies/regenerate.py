"""Run the studies, and put their tables and plots into docs/studies.md.

    python -m examples.studies.regenerate [--jobs N]

Results stay in build/studies, so a second run measures only what has changed.
"""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from stagewise.experiment import gains, read_results

ROOT = Path(__file__).parents[2]
PAGE, IMAGES, RESULTS = ROOT / "docs/studies.md", ROOT / "docs/images", ROOT / "build/studies"

TARGETS = ("vm", "sf4", "csc488", "wasm")
SCHEMES = ("naive", "r", "b-labels", "b")
SETTINGS = {
    "`-O0`": "O0 {}",
    "`-O1 --skip thread-jumps`": "O1 {} unthreaded",
    "`-O1`": "O1 {}",
    "`-O2`": "O2 {}",
}
PLOTS = {
    "schemes-vm/means.svg": "schemes.svg",
    "ablation-vm/ablation.svg": "ablation.svg",
    "unroll-vm/sweep-unroll.factor.svg": "unroll.svg",
    "pointers-bril/means.svg": "pointers.svg",
}

Rows = Sequence[dict[str, Any]]


def run(study: str, target: str = "vm", *flags: str) -> Rows:
    out = RESULTS / f"{study}-{target}{''.join(flags)}"
    words = [f"examples/studies/{study}.toml", "--target", target, "--out", str(out), *flags]
    command = [sys.executable, "-m", "stagewise", "experiment", *words, *sys.argv[1:]]
    subprocess.run(command, cwd=ROOT, check=True)
    rows = read_results(out / "results.csv")
    # The CSC488 machine refuses a few programs, but in every configuration alike.
    if len({(row["program"], row["status"]) for row in rows}) > len({r["program"] for r in rows}):
        sys.exit(f"a program is right in only some configurations: see {out}")
    if target != "csc488" and any(row["status"] != "ok" for row in rows):
        sys.exit(f"a row is not ok: see {out}")
    return rows


def table(head: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(head) - 1)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (head, rule, *lines))


def percent(ratio: float | None) -> str:
    return "" if ratio is None else "0" if ratio == 1 else f"{100 * (ratio - 1):+.2f}%"


def scheme_means(rows: Rows) -> str:
    instructions, jumps = gains(rows, "O0 naive"), gains(rows, "O0 naive", "jumps")
    lines = [
        [setting, *(f"{instructions[n]:.3f} / {jumps[n]:.3f}" for n in map(name.format, SCHEMES))]
        for setting, name in SETTINGS.items()
    ]
    return table(["instructions / jumps", *(f"`{each}`" for each in SCHEMES)], lines)


def scheme_duels(rows: Rows) -> str:
    count = {(row["configuration"], row["program"]): row["instructions"] for row in rows}
    programs = {row["program"] for row in rows}

    def score(first: str, second: str) -> str:
        leads = [count[second, each] - count[first, each] for each in programs]
        return f"{sum(n > 0 for n in leads)} / {leads.count(0)} / {sum(n < 0 for n in leads)}"

    duels = ("r", "naive"), ("b-labels", "r"), ("b", "r")
    lines = [
        [setting, *(score(name.format(a), name.format(b)) for a, b in duels)]
        for setting, name in SETTINGS.items()
    ]
    return table(["wins / ties / losses", *(f"`{a}` against `{b}`" for a, b in duels)], lines)


def ablation(rows: Mapping[str, Rows]) -> str:
    columns = {target: gains(rows[target], "O2") for target in TARGETS}
    columns |= {f"vm {metric}": gains(rows["vm"], "O2", metric) for metric in ("jumps", "size")}
    names = dict.fromkeys(name for column in columns.values() for name in column if name != "O2")
    lines = [
        [f"`{name.split()[-1]}`", *(percent(column.get(name)) for column in columns.values())]
        for name in sorted(names, key=lambda name: -columns["vm"].get(name, 0))
    ]
    return table(["without", *columns], lines)


def level_3(bril: Rows, vm: Rows) -> str:
    columns = {
        "Bril": gains(bril, "O3"),
        "Bril size": gains(bril, "O3", "size"),
        "vm": gains(vm, "O3"),
    }
    names = sorted(columns["Bril"].keys() - {"O3"}, key=lambda x: (-columns["Bril"][x], x))
    lines = [
        [f"`{name.split()[-1]}`", *(percent(column.get(name)) for column in columns.values())]
        for name in names
    ]
    return table(["without", *columns], lines)


def unrolling(rows: Rows) -> str:
    columns = {metric: gains(rows, "O2", metric) for metric in ("instructions", "jumps", "size")}
    lines = [
        [name.partition("=")[2], *(percent(column[name]) for column in columns.values())]
        for name in columns["size"]
        if name.startswith("unroll.factor=")
    ]
    return table(["factor", *columns], lines)


def benchmarks(out: Path) -> str:
    """A study's own table, without its notes."""
    return (out / "benchmarks.md").read_text(encoding="utf-8").partition("\n\n")[0] + "\n"


def filled(page: str, tables: Mapping[str, str]) -> str:
    """Each table replaces the one that follows the comment with its name."""
    return re.sub(r"<!-- (\w+) -->\n(\|.*\n)*", lambda m: f"<!-- {m[1]} -->\n{tables[m[1]]}", page)


def main() -> None:
    argparse.ArgumentParser(
        usage="python -m examples.studies.regenerate [--jobs N]",
        description="Run the studies, and put their tables and plots into docs/studies.md.",
        epilog="Every other flag is handed on to `stagewise experiment`.",
    ).parse_known_args()
    schemes = run("schemes")
    run("pointers", "bril")
    tables = {
        "means": scheme_means(schemes),
        "duels": scheme_duels(schemes),
        "ablation": ablation({target: run("ablation", target) for target in TARGETS}),
        "level3": level_3(run("level3", "bril"), run("ablation", "vm", "-O3")),
        "unroll": unrolling(run("unroll")),
        "pointers": benchmarks(RESULTS / "pointers-bril"),
    }
    PAGE.write_text(filled(PAGE.read_text(encoding="utf-8"), tables), encoding="utf-8")
    IMAGES.mkdir(exist_ok=True)
    for plot, image in PLOTS.items():
        shutil.copyfile(RESULTS / plot, IMAGES / image)


if __name__ == "__main__":
    main()
