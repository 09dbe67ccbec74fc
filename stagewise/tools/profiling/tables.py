"""A profile as text."""

from collections.abc import Iterable, Iterator
from typing import Any

from stagewise.framework import Language
from stagewise.graphs import ENTRY
from stagewise.tools.driver.profiler import Counts
from stagewise.tools.errors import harmless
from stagewise.tools.profiling.profile import by_line, by_procedure, lines_of

WIDEST = 120  # characters; one line may hold a whole program


def tables(text: str, source: Counts, stage: Language, compiled: Counts) -> str:
    """The calls and the lines of the source `text`, and the blocks of the compiled code."""
    calls = [(each.blocks[ENTRY], name) for name, each in by_procedure(source).items()]
    calls.sort(key=lambda row: -row[0])
    return "\n".join(
        [
            _table("calls", "procedure", calls, source),
            _table("executions", f"block of {stage.name}", _blocks(stage.flow, compiled), compiled),
            _table("executions", "line", _lines(text, source), source),
        ]
    )


def _blocks(flow: Any, counts: Counts) -> Iterator[tuple[int, str]]:
    """A block with no label is named by its distance from the last that has one."""
    for name, (procedure, executions) in by_procedure(counts).items():
        graph, label, start = flow(procedure), "entry", 0
        reached = {*graph.postorder}
        for n, block in enumerate(graph.blocks):
            if own := graph.label(n):
                label, start = own, n
            if block and n in reached:
                place = f"{name}: {label}" + f"+{n - start}" * (n > start)
                yield executions[n], place + _extent(lines_of(block))


def _extent(lines: set[int]) -> str:
    if len(lines) > 1:
        return f", lines {min(lines)}-{max(lines)}"
    return "".join(f", line {only}" for only in lines)


def _lines(text: str, counts: Counts) -> Iterator[tuple[int, str]]:
    lines = dict(enumerate(text.split("\n"), 1))
    for n, executions in by_line(counts).items():
        yield executions, f"{n:{len(str(len(lines)))}}  {lines.get(n, '').expandtabs(4)}"


def _table(unit: str, title: str, rows: Iterable[tuple[int, str]], counts: Counts) -> str:
    title += f", up to the trap: {counts.trap}" if counts.trap else ""
    cells = [(unit, title), *[(str(count), what[:WIDEST].rstrip()) for count, what in rows]]
    width = max(len(count) for count, _ in cells)
    return "".join(f"{count:>{width}}  {harmless(what)}\n" for count, what in cells)
