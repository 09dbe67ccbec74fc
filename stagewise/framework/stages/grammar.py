"""`Grammar`: what a stage declares of its trees, and the check that a tree belongs to it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, Self

from pyrsistent.typing import PMap, PVector

from stagewise.framework.nodes import kinds, pickling
from stagewise.framework.nodes.depth import deep
from stagewise.framework.nodes.errors import SchemaError
from stagewise.framework.nodes.kinds import Kind
from stagewise.framework.nodes.location import locate
from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.shape import SHAPES, Field
from stagewise.framework.nodes.values import walk
from stagewise.framework.stages.amendments import binds

Invariant = Callable[[Any], bool | Iterable[Node | tuple[Node, str]]]

MOST_NAMED = 4  # productions in one message


class Grammar:
    """The part of a `Language` that its parser and its description read."""

    name: str
    entry: type[Node]
    productions: PVector[type[Node]]
    parent: Self | None
    _narrowings: PMap[tuple[type[Node], str], Kind]
    _invariants: Mapping[str, Invariant]
    _notation: Any = None
    _semantics: Any = None

    @property
    def notation(self) -> Any:
        """Its `Notation`, or `None`."""
        return pickling.named(self._notation)

    def __contains__(self, tree: object) -> bool:
        try:
            self.validate(tree)
        except SchemaError:
            return False
        return True

    def covers(self, node: Node) -> bool:
        """Whether this stage has every production in `node`. It takes constant time."""
        return not node._bits & self._foreign

    def validate(self, tree: object) -> None:
        """Raise `SchemaError` unless `tree` belongs to this stage."""
        self._validate(tree, known=None)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_foreign", "_members")}

    @cached_property
    def _members(self) -> frozenset[type[Node]]:
        return frozenset(self.productions)

    @cached_property
    def _foreign(self) -> int:
        """The bits of all the classes that a tree of this stage cannot contain."""
        allowed = 0
        for cls in self.productions:
            allowed |= SHAPES[cls].bits
        return ~allowed

    def _sorted_narrowings(self) -> list[tuple[tuple[type[Node], str], Kind]]:
        return sorted(self._narrowings.items(), key=lambda item: (item[0][0].__name__, item[0][1]))

    def _kind_of(self, cls: type, field: Field) -> Kind:
        """What a production's field holds in this stage. The nearest narrowing counts."""
        owners: tuple[Any, ...] = cls.__mro__ if self._narrowings else ()
        narrowed = (self._narrowings.get((each, field.name)) for each in owners)
        return next(filter(None, narrowed), field.kind)

    def _keeps(self, cls: type[Node], name: str, kind: Kind) -> bool:
        """Whether this stage's own declaration implies a narrowing."""
        mine = self._narrowings.get((cls, name))
        if mine is not None:
            return kinds.includes(kind, mine)
        return not any(issubclass(production, cls) for production in self.productions)

    def _promises(self, package: str | None) -> dict[str, Invariant]:
        """The invariants that `package` must keep: all but other packages' amendments."""
        return {name: each for name, each in self._invariants.items() if binds(each, package)}

    def _excess(self, other: "Grammar", package: str | None = None) -> Iterator[str]:
        """Say why a tree of this stage, made by a pass of `package`, may not be in `other`."""
        if self is other:
            return
        if not issubclass(self.entry, other.entry):
            yield f"its root is {self.entry.__name__}, not {other.entry.__name__}"
        if self._foreign | other._foreign != self._foreign:
            extra = [cls.__name__ for cls in self.productions if cls not in other._members]
            more = f" and {len(extra) - MOST_NAMED} more" if extra[MOST_NAMED:] else ""
            yield f"it has {', '.join(extra[:MOST_NAMED])}{more}"
        for (cls, name), kind in other._sorted_narrowings():
            if not self._keeps(cls, name, kind):
                yield f"it does not narrow {cls.__name__}.{name} to {kinds.describe(kind)}"
        for name in sorted(other._promises(package)):
            if name not in self._invariants:
                yield f"it does not promise that {name}"

    def _validate(self, tree: Any, known: "Grammar | None") -> None:
        """Check `tree`, but skip what follows from its being in the stage `known`."""
        if not isinstance(tree, self.entry):
            found = "None" if tree is None else type(tree).__name__
            stale = _stale(self.entry.__name__, [cls.__name__ for cls in type(tree).__mro__])
            if stale and (module := type(tree).__module__) != self.entry.__module__:
                stale = f" (this {found} is that of {module}, so it needs other passes)"
            raise SchemaError(
                f"the root of {self.name} is {self.entry.__name__}, not {found}{stale}"
            )
        if tree._bits & self._foreign:
            self._reject_production(tree)
        if known is self:
            return
        for (cls, name), kind in self._sorted_narrowings():
            if known is None or not known._keeps(cls, name, kind):
                for node in tree.walk(cls):
                    if not kinds.accepts(kind, getattr(node, name)):
                        self._reject_value(tree, node, cls, name)
        for name in self._invariants:
            if known is None or name not in known._invariants:
                with deep():
                    self._require(name, tree)

    def _require(self, name: str, tree: Node) -> None:
        result = self._invariants[name](tree)
        if not isinstance(result, bool | Iterable):
            raise SchemaError(
                f"the invariant {name!r} of {self.name} must return a bool or the "
                f"nodes at fault, not {type(result).__name__}"
            )
        for fault in ([] if result else [tree]) if isinstance(result, bool) else result:
            node, cause = (fault[0], f": {fault[1]}") if isinstance(fault, tuple) else (fault, "")
            self._reject(tree, node, f"{self.name} requires that {name}{cause}")

    def _narrowing(self, cls: type[Node], name: str) -> str:
        """Which stage narrowed a field, this one or an ancestor, and to what."""
        kind, stage = self._narrowings[cls, name], self
        while stage.parent and stage.parent._narrowings.get((cls, name)) is kind:
            stage = stage.parent
        who = self.name if stage is self else f"{stage.name}, which {self.name} extends,"
        return f"{who} narrows {cls.__name__}.{name} to {kinds.describe(kind)}"

    def _reject_value(self, tree: Node, node: Node, cls: type[Node], name: str) -> NoReturn:
        path, _, part = kinds.misfit(self._narrowings[cls, name], getattr(node, name))
        found = "None" if part is None else type(part).__name__
        fault = f"but {name}{path} is {found}" if path else f"not {found}"
        self._reject(tree, node, f"{self._narrowing(cls, name)}, {fault}")

    def _reject_production(self, tree: Node) -> NoReturn:
        node = next(walk(tree, self._foreign))
        place = locate(tree, node)
        expected: tuple[type, ...] = (self.entry,)
        why = ""
        if place.field:
            field, kind = place.field.name, place.field.kind
            if owners := [c for c in place.holder.__mro__ if (c, field) in self._narrowings]:
                kind = self._narrowings[owners[0], field]
                why = f", since {self._narrowing(owners[0], field)}"
            expected = tuple(kinds.node_classes(kind))
        allowed = [cls.__name__ for cls in self.productions if issubclass(cls, expected)]
        name = type(node).__name__
        problem = f"{name} is not in {self.name}{_stale(name, allowed)}"
        self._reject(
            tree, node, problem, f"; allowed there: {', '.join(allowed) or 'nothing'}{why}"
        )

    def _reject(self, tree: Node, node: Node, problem: str, advice: str = "") -> NoReturn:
        error = SchemaError(f"{problem}, at {locate(tree, node)}{advice}")
        error.node = node
        raise error


def _stale(name: str, others: list[str]) -> str:
    """A hint for two classes of one name, as when a notebook's cell is run again."""
    return f" (its {name} is another class: was it declared twice?)" * (name in others)
