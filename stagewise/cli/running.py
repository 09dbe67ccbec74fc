"""Running a program that owns standard input and output."""

import io
import sys
from typing import Any, cast

from stagewise.languages.console import Console, Runner


def run_attached(run: Runner, tree: Any, name: str, *, counts: bool = False) -> int:
    console = Console(*[cast(io.BufferedIOBase, each.buffer) for each in (sys.stdin, sys.stdout)])
    outcome = run(tree, console)
    if outcome.trap is not None:
        line = f":{outcome.line}" if outcome.line else ""
        print(f"{name}{line}: trap: {outcome.trap}", file=sys.stderr)
    if counts:
        for what, count in outcome.counts.items():
            print(f"{what}: {count}", file=sys.stderr)
    return outcome.exit_code
