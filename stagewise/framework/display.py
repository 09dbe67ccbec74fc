"""Trees, stages and pipelines as HTML, for a notebook."""

import re
from collections.abc import Iterable
from html import escape

from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.printer import lines
from stagewise.framework.passes.passes import Pass
from stagewise.framework.stages.description import describe
from stagewise.framework.stages.language import Language

MOST_LINES = 200

_TOKEN = re.compile(r'(b?"(?:[^"\\]|\\.)*")|((?<=\()\w+)|[^"(b]+|.')
_COLOURS = {1: "#1f9d55", 2: "#4078f2"}  # legible on a light or a dark page
_CELL = '<td style="text-align:left;vertical-align:top">'


def tree_html(tree: Node) -> str:
    texts = [line.text for line in lines(tree)]
    shown = [_TOKEN.sub(_coloured, text) for text in texts[:MOST_LINES]]
    if len(texts) > MOST_LINES:
        shown.append(f"… {len(texts) - MOST_LINES:,} more lines")
    return _preformatted("\n".join(shown))


def stage_html(stage: Language) -> str:
    return _preformatted(escape(describe(stage)))


def passes_html(passes: Iterable[Pass]) -> str:
    """A row for each pass, whose name opens to its rule."""
    rows = []
    for each in passes:
        name = f"<summary><b>{escape(each.name)}</b></summary>"
        notes = ["optional"] * each.optional + [f"{k}={v!r}" for k, v in each.options.items()]
        cells = (
            f"<details>{name}{_preformatted(escape(each.doc))}</details>",
            escape(f"{each.source.name} → {each.target.name}"),
            escape(", ".join(notes)),
        )
        rows.append("<tr>" + "".join(f"{_CELL}{cell}</td>" for cell in cells) + "</tr>")
    return f"<table>{''.join(rows)}</table>"


def _coloured(token: re.Match[str]) -> str:
    text = escape(token[0])
    colour = _COLOURS.get(token.lastindex or 0)
    return f'<span style="color:{colour}">{text}</span>' if colour else text


def _preformatted(html: str) -> str:
    return f'<pre style="line-height:1.4">{html}</pre>'
