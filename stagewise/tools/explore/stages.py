"""What the page shows of each stage, as data for JSON."""

from collections.abc import Iterator
from typing import Any

from stagewise.framework import Language, Node, Pipeline, SchemaError
from stagewise.framework.nodes.printer import lines
from stagewise.framework.nodes.shape import SHAPES
from stagewise.graphs import BlockFlow, LinearFlow
from stagewise.tools.line_diff import Change, changes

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
    return {
        "nodes": sum(1 for _ in tree.walk()),
        "rows": rows,
        "changes": _changes(before, rows) if before else [],
        "graphs": _graphs(tree, stage.flow) if stage.flow else [],
    }


def _rows(tree: Node) -> list[Row]:
    """A line on which no node starts belongs with the one before it."""
    rows: list[Row] = []
    for text, nodes in lines(tree):
        origins = sorted({node.span.line for node in nodes if node.span})
        cut = text if len(text) <= LONGEST_ROW else f"{text[:LONGEST_ROW]} …"
        rows.append((cut, origins if nodes or not rows else rows[-1][1]))
    return rows


def _changes(before: list[Row], after: list[Row]) -> list[Change]:
    """Layout does not count."""
    old, new = ([text.strip(" ()[]") for text, _ in rows] for rows in (before, after))
    return changes(old, new)


def _graphs(tree: Node, flow: BlockFlow | LinearFlow) -> list[dict[str, Any]]:
    try:
        drawn = [_graph(procedure, flow) for procedure in tree.walk(flow.procedure)]
    except SchemaError:  # a jump has no label: the stage has outgrown the flow that it inherited
        return []
    return [each for each in drawn if each["blocks"]]


def _graph(procedure: Node, flow: BlockFlow | LinearFlow) -> dict[str, Any]:
    """The blocks that can be reached, in reverse postorder, so an edge to an earlier one loops."""
    graph = flow(procedure)
    rows: dict[int, list[Row]] = {}
    for block in graph.reverse_postorder:
        own = [row for statement in graph.blocks[block] for row in _rows(statement)]
        if isinstance(flow, BlockFlow) and (label := graph.label(block)) is not None:
            own.insert(0, (f"{label}:", own[0][1] if own else []))
        if own:
            rows[block] = own
    number = {block: index for index, block in enumerate(rows)}
    blocks = [
        {
            "rows": rows[block],
            "next": [number[each] for each in graph.successors[block]],
            "falls": number[graph.falls_into[block]] if block in graph.falls_into else None,
        }
        for block in rows
    ]
    names = [each for each in SHAPES[type(procedure)].values(procedure) if type(each) is str]
    return {"name": names[0] if names else type(procedure).__name__, "blocks": blocks}
