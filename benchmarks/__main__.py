"""Runs rows and prints each ratio beside its goal. The exit code is 1 unless all hold."""

import argparse
import importlib
import pkgutil
import sys

import benchmarks
from benchmarks.harness import Figures, Row, WrongAnswer


def groups() -> dict[str, list[Row]]:
    """The rows of each module. A module imports its peers only when a row is measured."""
    names = [each.name for each in pkgutil.iter_modules(benchmarks.__path__)]
    modules = {n: importlib.import_module(f"benchmarks.{n}") for n in names if n != "__main__"}
    return {name: module.ROWS for name, module in modules.items() if hasattr(module, "ROWS")}


def report(row: Row, figures: Figures) -> str:
    ours, theirs, unit = figures
    if row.at_most is not None:
        ratio, goal = f"{ours / theirs:7.2f} times the cost of", f"at most {row.at_most:g}"
    else:
        ratio = f"{theirs / ours:7.2f} times as fast as"
        goal = "" if row.faster is None else f"at least {row.faster:g}"
    verdict = goal and f"; goal {goal}: {'ok' if row.holds(figures) else 'MISSED'}"
    return f"{ratio} {row.peer} ({ours:.3g} {unit} against {theirs:.3g} {unit}){verdict}"


def main() -> int:
    known = groups()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="ROW", help="a row or a group; all by default")
    parser.add_argument("--list", action="store_true", help="name the rows and stop")
    arguments = parser.parse_args()
    rows = [(group, row) for group, members in known.items() for row in members]
    for name in arguments.names:
        if not any(name in (group, row.name) for group, row in rows):
            parser.error(f"there is no row or group {name!r}; --list names them")
    all_hold = True
    for group, row in rows:
        if arguments.names and not {group, row.name} & {*arguments.names}:
            continue
        if arguments.list:
            print(f"{group:12} {row.name:28} against {row.peer}")
            continue
        try:
            figures = row.measure()
            text, holds = report(row, figures), row.holds(figures)
        except WrongAnswer as error:
            text, holds = f"WRONG: {error}", False
        except ModuleNotFoundError as error:
            text, holds = f"NOT MEASURED: {error}; pip install 'stagewise[bench]'", False
        print(f"{row.name:28} {text}", flush=True)
        all_hold &= holds
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main())
