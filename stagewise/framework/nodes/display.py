"""Trees as HTML, for a notebook."""

import re
from html import escape

from stagewise.framework.nodes.base import NodeBase
from stagewise.framework.nodes.printer import lines

MOST_LINES = 200

_TOKEN = re.compile(r'(b?"(?:[^"\\]|\\.)*")|((?<=\()\w+)|[^"(b]+|.')
_COLOURS = {1: "#1f9d55", 2: "#4078f2"}  # legible on a light or a dark page


def tree_html(tree: NodeBase) -> str:
    texts = [line.text for line in lines(tree)]
    shown = [_TOKEN.sub(_coloured, text) for text in texts[:MOST_LINES]]
    if len(texts) > MOST_LINES:
        shown.append(f"… {len(texts) - MOST_LINES:,} more lines")
    return preformatted("\n".join(shown))


def _coloured(token: re.Match[str]) -> str:
    text = escape(token[0])
    colour = _COLOURS.get(token.lastindex or 0)
    return f'<span style="color:{colour}">{text}</span>' if colour else text


def preformatted(html: str) -> str:
    return f'<pre style="line-height:1.4">{html}</pre>'
