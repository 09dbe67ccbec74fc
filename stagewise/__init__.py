"""A nanopass compiler framework. The compiler that stands on it is `stagewise.compiler`."""

from stagewise.framework import (
    FrozenMap,
    Hoisting,
    Language,
    Lazy,
    LimitError,
    Meter,
    Node,
    Pass,
    Pipeline,
    SchemaError,
    SourceError,
    Span,
    Step,
    analysis,
    children,
    deep,
    fresh,
    hoist,
    rewrite,
    rule,
    scheme,
    transform,
)

__version__ = "0.1.0"

__all__ = [
    "FrozenMap", "Hoisting", "Language", "Lazy", "LimitError", "Meter", "Node", "Pass", "Pipeline",
    "SchemaError", "SourceError", "Span", "Step", "analysis", "children", "deep",
    "fresh", "hoist", "rewrite", "rule", "scheme", "transform",
]  # fmt: skip
