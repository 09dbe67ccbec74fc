"""Running a program that owns standard input and output."""

import io
import sys
from typing import Any, cast

from stagewise.languages.console import Console, Runner


def run_attached(run: Runner, tree: Any, name: str, *, counts: bool = False) -> int:
    stdin = sys.stdin.buffer if sys.stdin else io.BytesIO()
    console = Console(cast(io.BufferedIOBase, stdin), cast(io.BufferedIOBase, sys.stdout.buffer))
    outcome = run(tree, console)
    if outcome.trap is not None:
        line = f":{outcome.line}" if outcome.line else ""
        print(f"{name}{line}: trap: {outcome.trap}", file=sys.stderr)
    if counts:
        for what, count in outcome.counts.items():
            print(f"{what}: {count}", file=sys.stderr)
    return outcome.exit_code
