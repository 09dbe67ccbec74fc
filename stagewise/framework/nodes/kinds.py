"""What a field may hold: its annotation, as something that can be checked and described."""

import enum
import types
import typing
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from stagewise.framework.nodes.base import NodeBase
from stagewise.framework.nodes.errors import SchemaError
from stagewise.framework.nodes.frozen_map import FrozenMap

T = TypeVar("T")

Lazy = Annotated[T, "lazy"]
"""Marks a field that may run never or many times, such as an arm or a loop's test."""

SCALARS = (int, float, str, bytes, bool, types.NoneType)


class Scalar(NamedTuple):
    cls: type  # matched exactly, so True is not an int


class Exactly(NamedTuple):
    value: Any


class Child(NamedTuple):
    cls: type


class AnyOf(NamedTuple):
    options: tuple["Kind", ...]


class Many(NamedTuple):
    item: "Kind"


class Fixed(NamedTuple):
    items: tuple["Kind", ...]


class Table(NamedTuple):
    key: "Kind"
    value: "Kind"


Kind = Scalar | Exactly | Child | AnyOf | Many | Fixed | Table


def unaliased(annotation: Any) -> Any:
    """What a `NewType`, a `type` statement's alias or `Final[...]` stands for."""
    meaning = expanded(annotation)
    return unaliased(meaning.__supertype__) if isinstance(meaning, typing.NewType) else meaning


def expanded(annotation: Any) -> Any:
    """As `unaliased`, but that a `NewType` stays."""
    if isinstance(annotation, type):
        return annotation
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Final:
        return expanded(arguments[0])
    alias: Any = origin or annotation
    if type(alias).__name__ != "TypeAliasType":  # 3.11 has it only in typing_extensions
        return annotation
    if _mentions(alias.__value__, alias, []):
        raise SchemaError(f"the alias {alias.__name__} is recursive: nest through a node instead")
    meanings = dict(zip(alias.__type_params__, arguments, strict=False))
    value = alias.__value__
    if isinstance(value, TypeVar):
        return expanded(meanings.get(value, value))
    free = tuple(meanings.get(each, each) for each in getattr(value, "__parameters__", ()))
    return expanded(value[free] if free and meanings else value)


def _mentions(annotation: Any, alias: Any, seen: list[Any]) -> bool:
    origin = typing.get_origin(annotation) or annotation
    inside = [*typing.get_args(annotation)]
    if type(origin).__name__ == "TypeAliasType" and origin not in seen:
        seen.append(origin)
        inside.append(origin.__value__)
    return origin is alias or any(_mentions(each, alias, seen) for each in inside)


def kind_of(annotation: Any) -> Kind:
    annotation = unaliased(annotation)
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if annotation is None:
        return Scalar(types.NoneType)
    if origin is Annotated:
        return kind_of(arguments[0])
    if origin is Literal:
        return AnyOf(tuple(map(Exactly, arguments)))
    if origin in (typing.Union, types.UnionType):
        return AnyOf(tuple(one for part in arguments for one in options(kind_of(part))))
    if origin is tuple:
        if arguments[1:] == (...,):
            return Many(kind_of(arguments[0]))
        return Fixed(tuple(map(kind_of, arguments)))
    if origin in (FrozenMap, Mapping) and arguments:
        return Table(*map(kind_of, arguments))
    if isinstance(annotation, type) and origin is None:
        if issubclass(annotation, NodeBase):
            return Child(annotation)
        if annotation in SCALARS or issubclass(annotation, enum.Enum):
            return Scalar(annotation)
    raise SchemaError(
        f"a field cannot hold {getattr(annotation, '__name__', annotation)}; it holds nodes, int, "
        "float, str, bytes, bool, None, enums, literals, unions, tuple[X, ...] and Mapping[K, V]"
    )


def is_lazy(annotation: Any) -> bool:
    annotation = unaliased(annotation)
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is Annotated:
        return "lazy" in arguments[1:]
    return any(map(is_lazy, arguments))


def options(kind: Kind) -> tuple[Kind, ...]:
    return kind.options if isinstance(kind, AnyOf) else (kind,)


def accepts(kind: Kind, value: Any) -> bool:
    match kind:
        case Child(cls):
            return isinstance(value, cls)
        case Scalar(cls):
            return type(value) is cls
        case Many(item):
            return type(value) is tuple and all(accepts(item, each) for each in value)
        case Exactly(literal):
            return type(value) is type(literal) and bool(value == literal)
        case AnyOf(choices):
            return any(accepts(choice, value) for choice in choices)
        case Fixed(items):
            same_length = type(value) is tuple and len(value) == len(items)
            return same_length and all(map(accepts, items, value))
        case Table(key, item):
            return type(value) is FrozenMap and all(
                accepts(key, k) and accepts(item, v) for k, v in value.items()
            )


def includes(wide: Kind, narrow: Kind) -> bool:
    """Whether every value of `narrow` is a value of `wide`."""
    match wide, narrow:
        case _, AnyOf(choices):
            return all(includes(wide, choice) for choice in choices)
        case _, Exactly(value):
            return accepts(wide, value)
        case AnyOf(choices), _:
            return any(includes(choice, narrow) for choice in choices)
        case (Child(a), Child(b)) | (Scalar(a), Scalar(b)):
            return a is b or (issubclass(b, NodeBase) and issubclass(b, a))
        case Many(item), Many(other):
            return includes(item, other)
        case Many(item), Fixed(others):
            return all(includes(item, other) for other in others)
        case Fixed(items), Fixed(others):
            return len(items) == len(others) and all(map(includes, items, others))
        case Table(), Table():
            return includes(wide.key, narrow.key) and includes(wide.value, narrow.value)
    return False


def leaves(kind: Kind) -> Iterator[Scalar | Exactly | Child]:
    """The kinds without parts that `kind` mentions, at any depth."""
    match kind:
        case Many(item):
            yield from leaves(item)
        case AnyOf(parts) | Fixed(parts):
            for part in parts:
                yield from leaves(part)
        case Table(key, value):
            yield from leaves(key)
            yield from leaves(value)
        case _:
            yield kind


def node_classes(kind: Kind) -> Iterator[type]:
    """The productions and nonterminals that `kind` mentions, at any depth."""
    return (leaf.cls for leaf in leaves(kind) if isinstance(leaf, Child))


def is_node(kind: Kind) -> bool:
    return all(isinstance(option, Child) for option in options(kind))


def holds_text(kind: Kind) -> bool:
    """Whether a value can have a string that looks like a fresh name."""
    return any(
        "." in str(leaf.value) if isinstance(leaf, Exactly) else leaf.cls is str
        for leaf in leaves(kind)
    )


def describe(kind: Kind) -> str:
    match kind:
        case Scalar(cls) | Child(cls):
            return "None" if cls is types.NoneType else cls.__name__
        case Exactly(value):
            return repr(value)
        case AnyOf(choices):
            return " | ".join(map(describe, choices))
        case Many(item):
            return f"tuple[{describe(item)}, ...]"
        case Fixed(items):
            return f"tuple[{', '.join(map(describe, items)) or '()'}]"
        case Table(key, value):
            return f"Mapping[{describe(key)}, {describe(value)}]"
