"""The page: its markup, style and script, around the stages as JSON."""

import html
import json
import re
from importlib.resources import files

from stagewise.framework import Node, Pass, Pipeline
from stagewise.tools.driver.pipelines import as_pipeline
from stagewise.tools.explore.stages import stages


def explore(tree: Node, passes: Pipeline | Pass, source: str = "", title: str = "stagewise") -> str:
    """The HTML of a page on `tree` after each pass. Its spans refer to the text `source`."""
    data = {
        "source": source.removesuffix("\n").split("\n") if source else [],
        "stages": list(stages(tree, as_pipeline(passes))),
    }
    parts = {
        "title": html.escape(title.encode(errors="replace").decode()),
        "style": _asset("page.css"),
        "script": _asset("graph.js") + _asset("page.js"),
        # With no `<`, nothing in the data can end its element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda hole: parts[hole[1]], _asset("page.html"))


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
