"""A nanopass compiler framework. The compiler that stands on it is `stagewise.compiler`."""

from stagewise.framework.analysis import analysis
from stagewise.framework.base import Span
from stagewise.framework.decorators import rewrite, transform
from stagewise.framework.depth import deep
from stagewise.framework.errors import LimitError, SchemaError, SourceError
from stagewise.framework.frozen_map import FrozenMap
from stagewise.framework.hoisting import Hoisting, hoist
from stagewise.framework.kinds import Lazy
from stagewise.framework.language import Language
from stagewise.framework.meter import Meter
from stagewise.framework.names import fresh
from stagewise.framework.node import Node, children
from stagewise.framework.passes import Pass, Step
from stagewise.framework.pipeline import Pipeline
from stagewise.framework.rule import rule
from stagewise.framework.scheme import scheme

__version__ = "0.1.0"

__all__ = [
    "FrozenMap", "Hoisting", "Language", "Lazy", "LimitError", "Meter", "Node", "Pass", "Pipeline",
    "SchemaError", "SourceError", "Span", "Step", "analysis", "children", "deep",
    "fresh", "hoist", "rewrite", "rule", "scheme", "transform",
]  # fmt: skip
