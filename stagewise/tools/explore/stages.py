"""What the page shows of each stage, as data for JSON."""

from collections.abc import Iterator
from typing import Any

from stagewise.framework import Language, Node, Pipeline
from stagewise.framework.nodes.printer import lines
from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Procedure
from stagewise.passes.analyses.cfg import control_flow
from stagewise.tools.explore.changes import changes

Row = tuple[str, list[int]]  # a line of a dump, and the source lines that it comes from

LONGEST_ROW = 2000  # characters


def stages(tree: Node, passes: Pipeline) -> Iterator[dict[str, Any]]:
    """The input, then the output of each pass. One that changed nothing has no rows of its own."""
    steps = list(passes.steps(tree))  # first, so that printing does not disturb their times
    stage = passes[0].source
    shown = _contents(tree, stage, before=None)
    yield {"name": "input", "stage": stage.name, "rule": "The tree before any pass.", **shown}
    for by, before, after, seconds, _ in steps:
        facts = {"name": by.name, "stage": by.target.name, "rule": by.doc, "ms": seconds * 1000}
        if after != before:
            shown = _contents(after, by.target, before=shown["rows"])
            facts |= shown
        yield facts


def _contents(tree: Node, stage: Language, before: list[Row] | None) -> dict[str, Any]:
    rows = _rows(tree)
    linear = _built_in(stage) == _built_in(Linear)
    return {
        "nodes": sum(1 for _ in tree.walk()),
        "rows": rows,
        "changes": _changes(before, rows) if before else [],
        "graphs": [_graph(each) for each in tree.walk(Procedure)] if linear else [],
    }


def _built_in(stage: Language) -> set[type[Node]]:
    """A plugin's productions do not count."""
    return {each for each in stage.productions if each.__module__.startswith("stagewise.")}


def _rows(tree: Node) -> list[Row]:
    """A line on which no node starts belongs with the one before it."""
    rows: list[Row] = []
    for text, nodes in lines(tree):
        origins = sorted({node.span.line for node in nodes if node.span})
        cut = text if len(text) <= LONGEST_ROW else f"{text[:LONGEST_ROW]} …"
        rows.append((cut, origins if nodes or not rows else rows[-1][1]))
    return rows


def _changes(before: list[Row], after: list[Row]) -> list[tuple[int, int, int, int]]:
    """Layout does not count."""
    old, new = ([(text.strip(" ()[]"), (*at,)) for text, at in rows] for rows in (before, after))
    return changes(old, new)


def _graph(procedure: Procedure) -> dict[str, Any]:
    """The blocks that can be reached, in reverse postorder, so an edge to an earlier one loops."""
    graph = control_flow(procedure.body, quiet=True)
    order = [block for block in graph.order if graph.blocks[block]]
    number = {block: index for index, block in enumerate(order)}
    blocks = [
        {
            "rows": [row for statement in graph.blocks[block] for row in _rows(statement)],
            "next": [number[each] for each in graph.successors[block]],
            "falls": number[block + 1] if graph.falls_through(block) else None,
        }
        for block in order
    ]
    return {"name": procedure.name, "blocks": blocks}
