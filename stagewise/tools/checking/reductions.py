"""The smaller values that might stand in a value's place."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from stagewise.framework import FrozenMap, Language, Node, SchemaError, children
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.framework.nodes.values import nodes_in, parts

NEAREST = 12  # how many descendants are tried in their ancestor's place


def plainest_nodes(language: Language) -> list[Node]:
    """Build the nodes of a stage that need only numbers, such as `Const(0)` and `Const(1)`."""
    leaves: list[Node] = []
    for number, cls in itertools.product((0, 1), language.productions):
        needed = [field for field in SHAPES[cls].fields if field.default is REQUIRED]
        plain = {int: number, float: float(number), bool: bool(number)}
        values: dict[str, Any] = {
            field.name: plain.get(field.kind.cls) if isinstance(field.kind, kinds.Scalar) else None
            for field in needed
        }
        if needed:
            with contextlib.suppress(SchemaError):
                leaves.append(cls(**values))
    return leaves


def neighbours(tree: Node, stage: Language) -> Iterator[Node]:
    """Yield leaves, the root with a smaller field, and subtrees. Some are not in the stage."""
    leaves = plainest_nodes(stage)
    yield from leaves
    for field in SHAPES[type(tree)].fields:
        value = getattr(tree, field.name)
        for smaller in itertools.chain(deletions(value), replacements(value, leaves)):
            with contextlib.suppress(SchemaError):
                yield tree.replace(**{field.name: smaller})
    yield from _descendants(tree)


def deletions(value: Any) -> Iterator[Any]:
    """Yield a tuple or map with some items deleted: all of them, then each half, and so on."""
    if type(value) not in (tuple, FrozenMap):
        return
    items = parts(value) or ()
    length = len(items)
    while length:
        for start in reversed(range(0, len(items), length)):
            yield type(value)(items[:start] + items[start + length :])
        length = 0 if length == 1 else (length + 1) // 2


def replacements(value: Any, leaves: Sequence[Node]) -> Iterator[Any]:
    """Yield simpler values. Most do not fit, which the parent's constructor finds out cheaply."""
    match value:
        case Node():
            yield None
            yield from leaves
            yield from itertools.islice(_descendants(value), NEAREST)
        case tuple():
            yield None
            for index, item in enumerate(value):
                for inner in _sequences_in(item):
                    yield value[:index] + inner + value[index + 1 :]
        case bool():
            yield False
        case int():
            yield from (0, 1, 2, -value, int(value / 256), int(value / 2))
            yield from [value - 1] * (0 < value < 16)
        case float():
            yield from (0.0, 1.0)
        case bytes():
            yield value[:1]


def _descendants(node: Node) -> Iterator[Node]:
    level = children(node)
    while level:
        yield from level
        level = [child for parent in level for child in children(parent)]


def _sequences_in(item: Any) -> Iterator[tuple[Any, ...]]:
    """The bodies that could be spliced in a statement's place, such as a loop's or an arm's."""
    if isinstance(item, Node):
        for holder in (item, *(child for child in children(item) if not _is_like(child, item))):
            for value in parts(holder) or ():
                if type(value) is tuple and nodes_in(value):
                    yield value


def _is_like(one: Node, other: Node) -> bool:
    return type(one).__base__ is type(other).__base__


def weight(tree: Node) -> tuple[int, int]:
    """What shrinking lowers: first the number of nodes, then the size of their other fields."""
    nodes, rest = 0, 0
    stack: list[Any] = [tree]
    while stack:
        value = stack.pop()
        nodes += isinstance(value, Node)
        if (inside := parts(value)) is not None:
            stack += inside
            rest += len(inside)
        elif type(value) is int:
            rest += 2 * min(abs(value), 16 + abs(value).bit_length()) + (value < 0)
        elif type(value) is bytes:
            rest += len(value)
        elif type(value) is str:
            rest += 64  # so that a constant is plainer than a variable
        else:
            rest += bool(value) + (type(value) is float and value not in (0, 1))
    return nodes, rest
