"""Random trees of any stage, derived from its declaration."""

import enum
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, Language, Node, SchemaError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import AnyOf, Child, Exactly, Fixed, Kind, Many, Scalar, Table
from stagewise.framework.nodes.records import record_of
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import nodes_in, parts
from stagewise.tools.checking.naming import Naming, distinct
from stagewise.tools.checking.places import Place, renamed

SCALARS: Mapping[type, Sequence[Any]] = {
    int: (0, 0, 0, 1, 1, 1, 2, 2, 3, -1, -2, 5, 7, 100, 2**16, 2**31 - 1, 2**31 - 1, -(2**31)),
    float: (0.0, 1.0, -1.0, 0.5, 2.0, 3.0, 0.1, -0.0, 1e300),
    Fraction: [Fraction(n, d) for n in range(-2, 4) for d in (1, 2, 3)],
    Decimal: [*map(Decimal, ["0", "1", "-1", "0.1", "2.50", "1e9"])],
    str: "xyz",  # few, so that a use often meets its binding
    bytes: (b"", b"a", b"\0\xff"),
    bool: (False, True),
    type(None): (None,),
}
# A repair draws from these scalars, since 0 and 1 are the likeliest to satisfy an invariant.
PLAINEST = {**SCALARS, int: (0, 0, 1)}
LONGEST = 3  # the most items in a tuple or map, unless it has a large budget of nodes
PATCH = 8  # the most nodes in a part that is drawn again
MOST_REPAIRS = 100


class Dice(NamedTuple):
    scalar: Callable[[type], Any]
    pick: Callable[[Sequence[Any]], Any]


def dice_of(random: Random, scalars: Mapping[type, Sequence[Any]] = SCALARS) -> Dice:
    return Dice(lambda cls: random.choice(scalars[cls]), random.choice)


class Grammar:
    """A stage's productions, with the fewest and the most nodes that a tree of each can have."""

    def __init__(self, stage: Language, given: Sequence[type] = ()) -> None:
        self.stage, self.root, self.given = stage, Child(stage.entry), given
        self.fields = {
            cls: {field.name: stage._kind_of(cls, field) for field in SHAPES[cls].fields}
            for cls in stage.productions
        }
        self.naming = Naming(stage)
        self.ranges: dict[Kind, tuple[float, float]] = {}
        self.sizes = dict.fromkeys(self.fields, (math.inf, math.inf))
        while self.sizes != (sizes := {cls: self._size(cls) for cls in self.fields}):
            self.sizes, self.ranges = sizes, {}
        self._texts = {c: [x for x in own if _has_text(own[x])] for c, own in self.fields.items()}
        # The atoms are the leaves that hold a number or a name. They test more than a leaf such as
        # `skip`, and so are drawn more often.
        leaves = {cls: own.values() for cls, own in self.fields.items() if self.sizes[cls][1] == 1}
        self.atoms = [c for c, own in leaves.items() if Scalar(int) in own or Scalar(str) in own]
        if self.range(self.root)[0] == math.inf:
            raise SchemaError(f"{stage.name} has no finite tree")

    def _size(self, cls: type) -> tuple[float, float]:
        least, most = self.range(Fixed(tuple(self.fields[cls].values())))
        return least + 1, most + 1

    def range(self, kind: Kind) -> tuple[float, float]:
        """The fewest and the most nodes in a value."""
        match kind:
            case Child(base):
                if kind not in self.ranges:
                    sizes = [size for cls, size in self.sizes.items() if issubclass(cls, base)]
                    self.ranges[kind] = _hull(sizes)
                return self.ranges[kind]
            case AnyOf(options):
                return _hull([self.range(option) for option in options])
            case Fixed(items):
                sizes = [self.range(item) for item in items]
                return sum(least for least, _ in sizes), sum(most for _, most in sizes)
            case Many(item):
                return 0, math.inf if self.range(item)[1] else 0
            case Table(key, value):
                return self.range(Many(Fixed((key, value))))
        return 0, 0

    def names(self, node: Node) -> list[str]:
        """List the strings in the node's own fields that may be names, so not `Literal`s."""
        found: list[str] = []
        for field in self._texts[type(node)]:
            found += _strings(getattr(node, field))
        return found

    def may_name(self, node: Node) -> bool:
        return bool(self._texts[type(node)])

    def judged(self, dice: Dice, tree: Node) -> tuple[Node, Any]:
        """Put the tree's names in scope. Give it, and a node at fault or else `None`."""
        try:
            tree, strays = self.naming.scoped(tree, dice.pick)
            if strays:
                return tree, strays[0]
            self.stage.validate(tree)
        except SchemaError as error:
            return tree, error.node or tree
        return tree, None

    def mended(self, dice: Dice, tree: Node) -> Node | None:
        """Redraw faulty parts until the invariants hold, as a whole new tree would seldom do."""
        for tries in range(MOST_REPAIRS):
            if tries == MOST_REPAIRS // 2:  # a large tree may have too many faults
                tree = self.draw(dice, self.root, 1)
            tree, fault = self.judged(dice, tree)
            if fault is None:
                return tree
            budget = dice.pick(range(1, min(PATCH, len([*fault.walk()]) + 2) + 1))
            tree = self.mend(dice, tree, self.root, fault, budget)
        return None

    def draw(self, dice: Dice, kind: Kind, budget: int) -> Any:
        """A value with as near to `budget` nodes as `kind` allows."""
        match kind:
            case Exactly(value):
                return value
            case Scalar(cls) if cls in SCALARS or cls in self.given:
                return dice.scalar(cls)
            case Scalar(cls) if issubclass(cls, enum.Enum):
                return dice.pick(list(cls))
            case Scalar(cls, own):
                return _record(cls, [self.draw(dice, part, 0) for _, part in own])
            case kinds.SetOf(item):
                return frozenset(self.draw(dice, Many(item), 0))
            case AnyOf(options):
                fitting = _nearest([(option, self.range(option)) for option in options], budget)
                return self.draw(dice, dice.pick(fitting), budget)
            case Fixed(items):
                shares = zip(items, self._shares(dice, items, budget), strict=True)
                return tuple([self.draw(dice, item, share) for item, share in shares])
            case Many(item):
                return self.draw(dice, Fixed((item,) * self._length(dice, item, budget)), budget)
            case Table(key, value):
                return FrozenMap(self.draw(dice, Many(Fixed((key, value))), budget))
            case Child(base):
                sizes = [(cls, size) for cls, size in self.sizes.items() if issubclass(cls, base)]
                fitting = _nearest(sizes, budget)
                chosen = dice.pick(fitting + 4 * [each for each in fitting if each in self.atoms])
                fields = self.fields[chosen]
                values = self.draw(dice, Fixed(tuple(fields.values())), budget - 1)
                return distinct(chosen(**dict(zip(fields, values, strict=True))))

    def pruned(self, dice: Dice, node: Node, places: Iterable[Place]) -> Node:
        """Put a number at each of the places in `node`, or else the smallest value that fits."""
        numbers = [each for each in self.atoms if not self._texts[each]]
        for at in places:
            leaves = (self.draw(dice, Child(each), 1) for each in numbers)
            leaf = next((each for each in leaves if kinds.accepts(at.kind, each)), None)
            node = at.within(node).put(leaf or self.draw(dice, at.kind, 1))
        return node

    def leaf_for(self, dice: Dice, name: str) -> Any:
        """A leaf that holds the name. It raises `IndexError` if the stage has none."""
        leaf = self.draw(dice, Child(dice.pick([x for x in self.atoms if self._texts[x]])), 1)
        return renamed(leaf, dict.fromkeys(self.names(leaf), name))

    def paired(self, pair: Node, left: Node, right: Node) -> Any:
        """Copy `pair`, a node with two children, with `left` and `right` as its children."""
        first, second = Place.of(pair).children(self.fields)
        return second.within(first.put(left)).put(right)

    def _length(self, dice: Dice, item: Kind, budget: int) -> int:
        least, most = self.range(item)
        if not most:
            return int(dice.pick([0, *range(1, LONGEST + 1), *range(1, LONGEST + 1)]))
        room = int(budget / max(1, least))
        fewest = min(room, max(1, int(budget / most)))
        return int(dice.pick(range(fewest, min(room, max(LONGEST, fewest, math.isqrt(room))) + 1)))

    def _shares(self, dice: Dice, items: Sequence[Kind], budget: int) -> list[int]:
        """Divide a budget of nodes. Each item gets what it needs, and a random part of the rest."""
        sizes = [self.range(item) for item in items]
        shares = [int(least) for least, _ in sizes]
        spare = max(0, budget - sum(shares))
        growing = [index for index, (least, most) in enumerate(sizes) if least < most]
        growing.sort(key=lambda index: sizes[index][1])  # larger items take what is left
        cuts = sorted([dice.pick(range(spare + 1)) for _ in growing[1:]])
        spent = 0
        for index, cut in zip(growing, [*cuts, spare], strict=False):
            more = int(min(cut - spent, sizes[index][1] - shares[index]))
            shares[index] += more
            spent += more
        return shares

    def mend(self, dice: Dice, value: Any, kind: Kind, fault: Any, budget: int) -> Any:
        """`value` with the node `fault` redrawn, whole or in part, dropped or given a neighbour."""
        if value is fault:
            own = self.fields[type(value)]
            if not own or dice.pick([True, False]):
                return self.draw(dice, kind, budget)
            name = dice.pick([*own])
            return distinct(value.replace(**{name: self.draw(dice, own[name], budget - 1)}))
        if not any(each is fault for node in nodes_in(value) for each in node.walk(type(fault))):
            return value
        kind = next(option for option in kinds.options(kind) if kinds.accepts(option, value))
        match kind:
            case Table(key, item):
                entries = tuple(value.items())
                return FrozenMap(self.mend(dice, entries, Many(Fixed((key, item))), fault, budget))
            case Many(item):
                at = next((index for index, each in enumerate(value) if each is fault), None)
                if at is not None and (step := dice.pick(["drop", "insert", None])):
                    new = (self.draw(dice, item, budget), fault) if step == "insert" else ()
                    return (*value[:at], *new, *value[at + 1 :])
                return tuple([self.mend(dice, each, item, fault, budget) for each in value])
            case Fixed(items):
                pairs = zip(value, items, strict=True)
                return tuple([self.mend(dice, each, item, fault, budget) for each, item in pairs])
        fields = self.fields[type(value)].items()
        return value.replace(
            **{name: self.mend(dice, getattr(value, name), k, fault, budget) for name, k in fields}
        )


def _has_text(kind: Kind) -> bool:
    match kind:
        case AnyOf(inner) | Fixed(inner):
            return any(map(_has_text, inner))
        case Many(item):
            return _has_text(item)
        case Table(key, value):
            return _has_text(key) or _has_text(value)
    return kind == Scalar(str)


def _strings(value: Any) -> list[str]:
    if type(value) in (tuple, FrozenMap):
        return [each for part in parts(value) or () for each in _strings(part)]
    return [value] if type(value) is str else []


def _record(cls: Any, values: list[Any]) -> Any:
    record = record_of(cls)
    assert record, "any other scalar is built in"
    try:
        return record.join(*values)
    except Exception as error:
        name = cls.__name__
        raise SchemaError(
            f"cannot generate a {name}, which refused {', '.join(map(repr, values))} ({error}): "
            f"give trees() a strategy for it, as in scalars={{{name}: ...}}"
        ) from error


def _hull(sizes: list[tuple[float, float]]) -> tuple[float, float]:
    least = min((least for least, _ in sizes), default=math.inf)
    return least, max((most for _, most in sizes), default=0)


def _nearest(choices: list[tuple[Any, tuple[float, float]]], budget: int) -> list[Any]:
    """The choices that come nearest to `budget` nodes, and if possible do not exceed it."""
    misses = [(max(0, least - budget), max(0, budget - most)) for _, (least, most) in choices]
    best = min(misses)
    return [choice for (choice, _), miss in zip(choices, misses, strict=True) if miss == best]
