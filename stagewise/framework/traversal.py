"""Traversals, generated once a class. They enter only subtrees that hold something wanted.

The code has a fixed number of arguments, because `f(*args)` would recurse through C.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Literal

from stagewise.framework.base import NodeBase
from stagewise.framework.constructor import define, filling, is_child, scope
from stagewise.framework.frozen_map import FrozenMap
from stagewise.framework.kinds import node_classes
from stagewise.framework.run import current
from stagewise.framework.shape import MASKS, SHAPES, Shape, alternatives, shapes_in

Visitor = Callable[..., Any]

# When a rule sees a node: after its children, before them, or in place of the whole traversal.
Order = Literal["bottom-up", "top-down", "by-rule"]


class Traversal:
    """One rule, and a visitor for each class that it has met."""

    def __init__(self, rule: Visitor, kinds: tuple[type, ...], order: Order, arity: int) -> None:
        self.rule, self.kinds, self.order, self.arity = rule, kinds, order, arity
        self.want = MASKS[kinds]
        self.unmet = -1
        self.visit: dict[type, Visitor] = {}
        self.descend: dict[type, Visitor] = {}
        self.within: Visitor = _shared("within", arity)(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Traversal, (self.rule, self.kinds, self.order, self.arity)

    def meet(self, bits: int) -> None:
        """Make the visitors for the classes in a bit set."""
        for shape in shapes_in(bits & self.unmet):
            if not alternatives(shape.cls):
                self.visit[shape.cls] = self._visitor(shape)
        self.unmet &= ~bits

    def descent(self, cls: type) -> Visitor:
        """The visitor that rewrites the children of a `cls`, but not the node itself."""
        if cls not in self.descend:
            self.descend[cls] = _factory(SHAPES[cls], self.arity, then_rule=False)(self)
        return self.descend[cls]

    def _visitor(self, shape: Shape) -> Visitor:
        if not shape.bits & self.want:
            return self.descent(shape.cls)
        factory = (
            _factory(shape, self.arity, then_rule=True)
            if self.order == "bottom-up"
            else _shared(self.order, self.arity)
        )
        visitor: Visitor = factory(self)
        return visitor


def arguments(arity: int) -> str:
    return "".join(f", _a{index}" for index in range(arity))


def _closure(body: list[str], arity: int, names: dict[str, Any]) -> Visitor:
    """A function from a `Traversal` to the visitor with this body."""
    lines = [
        "_want, _visit, _rule = _traversal.want, _traversal.visit, _traversal.rule",
        "def _visitor(_node...):",
        *(f"    {line}" for line in body),
        "return _visitor",
    ]
    lines = [line.replace("...", arguments(arity)) for line in lines]
    factory: Visitor = define("_factory", "_traversal", lines, names)
    return factory


_FIRE = [
    "_run = _current()",
    "_run.span = _node.span",
    "_result = _rule(_node...)",
    "if _result is not _node: _run.fired += 1",
]

_SHARED = {
    "by-rule": [
        "_run = _current()",
        "_outer = _run.span",
        "_run.span = _node.span or _outer",
        "_result = _rule(_node...)",
        "_run.span = _outer",
        "return _result",
    ],
    "top-down": [
        *_FIRE,
        "_several = _result.__class__ in (tuple, list)",
        "_done = []",
        "for _item in _result if _several else (_result,):",
        "    if isinstance(_item, _NodeBase):",
        "        if _item._bits & _traversal.unmet: _traversal.meet(_item._bits)",
        "        _item = _traversal.descent(_item.__class__)(_item...)",
        "    _done.append(_item)",
        "return _done if _several else _done[0]",
    ],
    # Any value of a field. Several results for one item of a tuple are spliced in its place.
    "within": [
        "if isinstance(_node, _NodeBase):",
        "    return _visit[_node.__class__](_node...) if _node._bits & _want else _node",
        "if _node.__class__ is _FrozenMap:",
        "    _old = tuple(_node.items())",
        "    _items = _visitor(_old...)",
        "    return _node if _items is _old else _FrozenMap(_items)",
        "if _node.__class__ is not tuple: return _node",
        "_items, _changed = [], False",
        "for _old in _node:",
        "    if not isinstance(_old, _NodeBase): _item = _visitor(_old...)",
        "    elif not _old._bits & _want: _item = _old",
        "    else:",
        "        _item = _visit[_old.__class__](_old...)",
        "        if _item.__class__ is tuple or _item.__class__ is list:",
        "            _items += _item",
        "            if len(_item) != 1 or _item[0] is not _old: _changed = True",
        "            continue",
        "    if _item is not _old: _changed = True",
        "    _items.append(_item)",
        "return tuple(_items) if _changed else _node",
    ],
}


@cache
def _shared(name: str, arity: int) -> Visitor:
    names = {"_current": current, "_NodeBase": NodeBase, "_FrozenMap": FrozenMap}
    return _closure(_SHARED[name], arity, names)


def _factory(shape: Shape, arity: int, then_rule: bool) -> Visitor:
    key = (arity, then_rule)
    if key not in shape.generated:
        body = _rewriting_children(shape)
        body += [*_FIRE, "return _result"] if then_rule else ["return _node"]
        shape.generated[key] = _closure(body, arity, scope(shape) | {"_rebuild": rebuild})
    factory: Visitor = shape.generated[key]
    return factory


def _rewriting_children(shape: Shape) -> list[str]:
    """Lines that leave `_node` with its children rewritten, and untouched if they all are."""
    branches = [field for field in shape.fields if field.holds_nodes]
    if not branches:
        return []
    lines = []
    for field in branches:
        x = field.name
        lines.append(f"{x} = _old_{x} = _node.{x}")
        if is_child(field):
            lines.append(f"if {x}._bits & _want: {x} = _visit[{x}.__class__]({x}...)")
        else:
            lines.append(f"if {x}: {x} = _traversal.within({x}...)")
    changed = [field.name for field in branches]
    checked = f"_node = _rebuild(_node, {{{', '.join(f'{x!r}: {x}' for x in changed)}}})"
    lines.append(f"if {' or '.join(f'{x} is not _old_{x}' for x in changed)}:")
    if not all(map(is_child, branches)):
        return [*lines, f"    {checked}"]
    values = {f.name: f.name if f.holds_nodes else f"_node.{f.name}" for f in shape.fields}
    bits = " | ".join(["_own", *(f"{x}._bits" for x in changed)])
    return [
        *lines,
        f"    if {' and '.join(f'{x}.__class__ in _ok_{x}' for x in changed)}:",
        *(f"        {line}" for line in filling(values, bits, "_node.span")),
        "        _node = _new",
        f"    else: {checked}",
    ]


def rebuild(node: Any, changes: dict[str, Any]) -> Any:
    """`node` with new children, through its constructor, which checks them."""
    fields = {}
    for field in SHAPES[type(node)].fields:
        old = getattr(node, field.name)
        new = changes.get(field.name, old)
        if type(new) in (tuple, list) and isinstance(old, NodeBase):
            new = _as_one(new, next(node_classes(field.kind)), old)
        fields[field.name] = new
    return type(node)(**fields, span=node.span)


def _as_one(statements: Any, nonterminal: type, replaced: NodeBase) -> Any:
    if len(statements) == 1:
        return statements[0]
    for cls in reversed(alternatives(nonterminal)):
        if vars(cls).get("_is_sequence"):
            return cls(tuple(statements), span=replaced.span)
    return statements
