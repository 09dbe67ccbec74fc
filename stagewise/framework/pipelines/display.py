"""Passes as HTML, for a notebook."""

from collections.abc import Iterable
from html import escape

from stagewise.framework.nodes.display import preformatted
from stagewise.framework.passes.passes import Transformation

_CELL = '<td style="text-align:left;vertical-align:top">'


def passes_html(passes: Iterable[Transformation]) -> str:
    """A row for each pass, whose name opens to its rule."""
    rows = []
    for each in passes:
        name = f"<summary><b>{escape(each.name)}</b></summary>"
        notes = ["optional"] * each.optional + [f"{k}={v!r}" for k, v in each.options.items()]
        cells = (
            f"<details>{name}{preformatted(escape(each.doc))}</details>",
            escape(f"{each.source.name} → {each.target.name}"),
            escape(", ".join(notes)),
        )
        rows.append("<tr>" + "".join(f"{_CELL}{cell}</td>" for cell in cells) + "</tr>")
    return f"<table>{''.join(rows)}</table>"
