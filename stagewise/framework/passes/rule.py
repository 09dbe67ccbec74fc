"""`rule`: a function of some productions that the framework carries through all the others."""

import functools
import sys
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

from stagewise.framework.nodes.annotations import of_function, resolve, writer
from stagewise.framework.nodes.base import NodeBase
from stagewise.framework.nodes.errors import SchemaError
from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.run import IDLE, current, running
from stagewise.framework.nodes.shape import classes_in
from stagewise.framework.passes.callables import plain
from stagewise.framework.passes.templates import instance
from stagewise.framework.passes.traversal import Traversal, arguments

P = ParamSpec("P")
N = TypeVar("N", bound=Node)
Seen = TypeVar("Seen", bound=Node, contravariant=True)
Result = TypeVar("Result", covariant=True)


class Rule(Protocol[Seen, P, Result]):
    """Call it on any node or tuple of nodes, with its other arguments by position."""

    @overload
    def __call__(self, node: Seen, /, *args: P.args, **kwargs: P.kwargs) -> Result: ...
    @overload
    def __call__(self, node: N, /, *args: P.args, **kwargs: P.kwargs) -> N: ...
    @overload
    def __call__(
        self, nodes: tuple[N, ...], /, *args: P.args, **kwargs: P.kwargs
    ) -> tuple[N, ...]: ...

    def children(self, node: N, /, *args: P.args, **kwargs: P.kwargs) -> N:
        """`node` with the rule applied to its children."""


def rule(function: Callable[Concatenate[N, P], Result]) -> Rule[N, P, Result]:
    """Make a top-down rule. The annotation of its first parameter says which nodes it sees.

    The function gets such a node with its children untouched, and calls itself, another rule
    or `.children` on them, with whatever arguments each should have. Any other node is rebuilt
    around its rewritten children, which get the same arguments.
    """
    function = plain(function)
    arity = function.__code__.co_argcount - 1
    traversal = Traversal(function, seen_by(function), "by-rule", arity)
    visit = _entry(function, traversal, "_traversal.within")
    visit.children = _entry(function, traversal, "_traversal.descent(_node.__class__)")
    visit.children.__qualname__ += ".children"
    return cast(Rule[N, P, Result], visit)


def annotations_of(function: Callable[..., Any], names: tuple[str, ...]) -> dict[str, Any]:
    annotations = of_function(function)
    for name in names:
        if name not in annotations:
            advice = "; a lambda cannot say its type, so use def" * (
                function.__name__ == "<lambda>"
            )
            raise SchemaError(f"{function.__name__}: annotate the parameter {name!r}{advice}")
    written = {name: annotations[name] for name in names}
    home = getattr(sys.modules.get(function.__module__), "__dict__", None)
    return resolve(written, writer(), function.__name__, home)


def seen_by(function: Callable[..., Any]) -> tuple[type, ...]:
    """The productions and nonterminals that the first parameter's annotation names."""
    first = function.__code__.co_varnames[: min(1, function.__code__.co_argcount)]
    kinds = classes_in(tuple(annotations_of(function, first).values()))
    if not kinds or not all(issubclass(cls, Node) for cls in kinds):
        raise SchemaError(
            f"{function.__name__}: the first parameter is a node, annotated with the productions "
            "that the rule sees, such as `e: And | Or`"
        )
    return kinds


def _entry(function: Callable[..., Any], traversal: Traversal, visitor: str) -> Any:
    """A plain function, since calling an object would recurse through C."""
    rest = arguments(traversal.arity)
    body = (
        "if _prepare(_traversal, _node):",
        f"    with _running(_node): return {visitor}(_node{rest})",
        f"return {visitor}(_node{rest})",
    )
    names = {"_traversal": traversal, "_prepare": _prepare, "_running": running}
    entry: Any = functools.wraps(function)(instance(f"_node{rest}", body, names))
    entry.__defaults__ = function.__defaults__
    return entry


def _prepare(traversal: Traversal, value: Any) -> bool:
    """Make the visitors that `value` needs, and say whether no pass is running."""
    if isinstance(value, NodeBase):
        if value._bits & traversal.unmet:
            traversal.meet(value._bits)
    elif type(value) is tuple:
        for item in value:
            _prepare(traversal, item)
    elif type(value) is list:
        raise SchemaError(f"{traversal.rule.__name__} takes a node or a tuple, not a list")
    return current() is IDLE
