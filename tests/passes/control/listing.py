"""Toy source in, and Linear code out, as short lines that a test or a page can show."""

import re

from stagewise import Pipeline
from stagewise.compiler import read
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes import order
from stagewise.passes.config import Config

SCHEMES = ["naive", "r", "b-labels", "b"]
STRATEGIES = ["linear", "binary", "hybrid", "table"]


def lowering(scheme="b", level=0, target="vm"):
    """Core to Linear."""
    return Pipeline(*order.passes(Config(target, level, scheme), "control"))


def core(source):
    return Pipeline(*order.passes(Config("vm", 0, "b"), "desugar"))(read(source, language="toy"))


def code(statements, pipeline=None):
    """The listing of Toy statements over the private variables a to e, on one line."""
    program = core(f"proc f(a, b, c, d, e) begin {statements} end")
    return "; ".join(listing((pipeline or lowering())(program).procedures[0])).replace(":;", ":")


def listing(procedure):
    """The lines of a body in Linear's notation, with the labels numbered from the top."""
    labels = {label.name: f"L{n}" for n, label in enumerate(procedure.walk(s.Label), 1)}
    text = re.sub(r"[\w.@$]+", lambda word: labels.get(word[0], word[0]), Linear.show(procedure))
    return [line.strip() for line in text.splitlines()[1:]]
