"""The core: nodes, stages, passes and pipelines. It knows no language, and no tool."""

from stagewise.framework.nodes.base import Span
from stagewise.framework.nodes.depth import deep
from stagewise.framework.nodes.errors import LimitError, SchemaError, SourceError
from stagewise.framework.nodes.frozen_map import FrozenMap
from stagewise.framework.nodes.kinds import Lazy
from stagewise.framework.nodes.node import Node, children
from stagewise.framework.passes.analysis import analysis
from stagewise.framework.passes.decorators import rewrite, transform
from stagewise.framework.passes.hoisting import Hoisting, hoist
from stagewise.framework.passes.names import fresh
from stagewise.framework.passes.passes import Pass, Step
from stagewise.framework.passes.rule import rule
from stagewise.framework.passes.scheme import scheme
from stagewise.framework.pipeline import Pipeline
from stagewise.framework.stages.language import Language
from stagewise.framework.stages.meter import Meter

__version__ = "0.1.0"

__all__ = [
    "FrozenMap", "Hoisting", "Language", "Lazy", "LimitError", "Meter", "Node", "Pass", "Pipeline",
    "SchemaError", "SourceError", "Span", "Step", "analysis", "children", "deep",
    "fresh", "hoist", "rewrite", "rule", "scheme", "transform",
]  # fmt: skip
