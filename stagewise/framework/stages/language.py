"""`Language`: a stage of a compiler, and the check that a tree belongs to it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, SupportsIndex

from pyrsistent import pmap, pvector
from pyrsistent.typing import PMap, PVector

from stagewise.framework.nodes import kinds, pickling
from stagewise.framework.nodes.annotations import writing_module
from stagewise.framework.nodes.depth import deep
from stagewise.framework.nodes.errors import SchemaError, suggestion
from stagewise.framework.nodes.kinds import Kind
from stagewise.framework.nodes.location import locate
from stagewise.framework.nodes.node import Node
from stagewise.framework.nodes.shape import SHAPES, alternatives
from stagewise.framework.nodes.values import walk
from stagewise.framework.stages.amendments import binds, package_of

Interpreter = Callable[..., Any]
Invariant = Callable[[Any], bool | Iterable[Node | tuple[Node, str]]]
Narrowings = Mapping[type[Node], Mapping[str, Any]]


class Language:
    """A stage: the productions that its trees may use, and what else is true of them.

    `narrow` gives fields a smaller type, as in `{Add: {"left": Const | Var}}`. Narrowing a
    nonterminal's annotation to exclude `None` requires it. Each of the `invariants` has a name,
    and is a function of the tree that returns a bool or yields the nodes that break it, each
    perhaps paired with a cause. They run in order, so one may rely on those before it.
    `flow` says how to see a tree's blocks and edges; the stage only carries it.
    """

    def __init__(
        self,
        name: str,
        entry: type[Node],
        productions: Iterable[type[Node]],
        *,
        narrow: Narrowings = pmap(),
        invariants: Mapping[str, Invariant] = pmap(),
        interpreter: Interpreter | None = None,
        flow: Any = None,
    ) -> None:
        self.name = name
        self._module = writing_module()
        self.entry = entry
        self.productions: PVector[type[Node]] = pvector(dict.fromkeys(productions))
        self.parent: Language | None = None
        self.interpreter = interpreter
        self.flow = flow
        self._narrowings: PMap[tuple[type[Node], str], Kind] = pmap()
        self._invariants: Mapping[str, Invariant] = dict(invariants)
        self._check_productions(self.productions)
        self._narrow(narrow)

    def extend(
        self,
        name: str,
        *,
        add: Iterable[type[Node]] = (),
        remove: Iterable[type[Node]] = (),
        entry: type[Node] | None = None,
        narrow: Narrowings = pmap(),
        invariants: Mapping[str, Invariant] = pmap(),
        drop: Iterable[str] = (),
        interpreter: Interpreter | None = None,
        flow: Any = ...,
    ) -> "Language":
        """This stage with a change. All else is inherited, but for the invariants in `drop`.

        `flow=None` gives it no flow.
        """
        if not (isinstance(add, Iterable) and isinstance(remove, Iterable)):
            raise SchemaError(f"{name}: give `add` and `remove` lists, as in remove=[And, Or]")
        added, removed = [cls for cls in dict.fromkeys(add) if cls not in self._members], [*remove]
        for cls in removed:
            if cls not in self._members:
                what = getattr(cls, "__name__", cls)
                raise SchemaError(f"{name} removes {what}, which is no production of {self.name}")
        stage = object.__new__(type(self))
        vars(stage).update(self.__getstate__(), _module=writing_module())
        stage.name, stage.parent, stage.entry = name, self, entry or self.entry
        stage.productions = pvector([c for c in self.productions if c not in removed] + added)
        stage.interpreter = interpreter or self.interpreter
        stage.flow = self.flow if flow is ... else flow
        kept = self._promises(package_of(stage._module))
        for invariant in drop:
            if invariant not in self._invariants:
                hint = suggestion(invariant, self._invariants)
                raise SchemaError(f"{self.name} has no invariant {invariant!r}{hint}")
            kept.pop(invariant, None)
        stage._invariants = {**kept, **invariants}
        stage._narrowings = pmap({k: v for k, v in self._narrowings.items() if k[0] not in removed})
        stage._check_productions(added)
        stage._narrow(narrow)
        return stage

    def __or__(self, other: "Language") -> "Language":
        """A stage that both lie within, for a pass that can work on either."""
        members = [*self.productions, *other.productions]
        return Language(f"{self.name} | {other.name}", self.entry, members)

    def __le__(self, other: "Language") -> bool:
        """Whether the declarations show that every tree of this stage is one of `other`."""
        return next(self._excess(other, package_of(self._module)), None) is None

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

    def unparse(self, tree: Node) -> str:
        """The tree as the indented text of a dump."""
        from stagewise.framework.nodes.printer import unparse  # a plain compile never loads it

        return unparse(tree)

    def parse(self, text: str) -> Any:
        """The tree that `unparse` wrote. A mistake in the text raises `SourceError`."""
        from stagewise.framework.stages.parser import parse

        return parse(self, text)

    def _repr_html_(self) -> str:
        from stagewise.framework.display import stage_html

        return stage_html(self)

    def __repr__(self) -> str:
        return f"<Language {self.name}>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        name = pickling.name_in(self._module, self)
        return (
            (pickling.imported, (self._module, name)) if name else super().__reduce_ex__(protocol)
        )

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_foreign", "_members")}

    @cached_property
    def _members(self) -> frozenset[type[Node]]:
        return frozenset(self.productions)

    @cached_property
    def _foreign(self) -> int:
        """The bits that no tree of this stage has."""
        allowed = 0
        for cls in self.productions:
            allowed |= SHAPES[cls].bits
        return ~allowed

    def _check_productions(self, added: Iterable[Any]) -> None:
        for cls in added:
            if not (isinstance(cls, type) and issubclass(cls, Node)):
                raise SchemaError(f"{self.name}: {cls!r} is not a subclass of Node")
            if alternatives(cls):
                raise SchemaError(f"{self.name}: list the productions of {cls.__name__}, not it")
            SHAPES[cls].is_production = True
        if not any(issubclass(cls, self.entry) for cls in self.productions):
            raise SchemaError(f"{self.name} has no production for its entry {self.entry.__name__}")

    def _narrow(self, narrowings: Narrowings) -> None:
        for cls, changes in narrowings.items():
            if not (isinstance(cls, type) and issubclass(cls, Node)):
                raise SchemaError(f"{self.name} narrows {cls!r}, which is not a subclass of Node")
            declared = {field.name: field.kind for field in SHAPES[cls].fields}
            for name, annotation in changes.items():
                place, kind = (
                    f"{self.name} narrows {cls.__name__}.{name}",
                    kinds.kind_of(annotation),
                )
                if name not in declared:
                    raise SchemaError(f"{place}, which is no field{suggestion(name, declared)}")
                if not kinds.includes(declared[name], kind):
                    wide = kinds.describe(declared[name])
                    raise SchemaError(f"{place} to {kinds.describe(kind)}, which is outside {wide}")
                self._narrowings = self._narrowings.set((cls, name), kind)

    def _sorted_narrowings(self) -> list[tuple[tuple[type[Node], str], Kind]]:
        return sorted(self._narrowings.items(), key=lambda item: (item[0][0].__name__, item[0][1]))

    def _keeps(self, cls: type[Node], name: str, kind: Kind) -> bool:
        """Whether this stage's own declaration implies a narrowing."""
        mine = self._narrowings.get((cls, name))
        if mine is not None:
            return kinds.includes(kind, mine)
        return not any(issubclass(production, cls) for production in self.productions)

    def _promises(self, package: str | None) -> dict[str, Invariant]:
        """The invariants, but for the amendments of other packages."""
        return {name: each for name, each in self._invariants.items() if binds(each, package)}

    def _excess(self, other: "Language", package: str | None = None) -> Iterator[str]:
        """The reasons why a tree of this stage, given by `package`, might not be one of `other`."""
        if self is other:
            return
        if not issubclass(self.entry, other.entry):
            yield f"its root is {self.entry.__name__}, not {other.entry.__name__}"
        if self._foreign | other._foreign != self._foreign:
            extra = [cls.__name__ for cls in self.productions if cls not in other._members]
            yield f"it has {', '.join(extra)}"
        for (cls, name), kind in other._sorted_narrowings():
            if not self._keeps(cls, name, kind):
                yield f"it does not narrow {cls.__name__}.{name} to {kinds.describe(kind)}"
        for name in sorted(other._promises(package)):
            if name not in self._invariants:
                yield f"it does not promise that {name}"

    def _validate(self, tree: Any, known: "Language | None") -> None:
        """`known` is a stage that `tree` belongs to: what that implies needs no walk."""
        if not isinstance(tree, self.entry):
            found = "None" if tree is None else type(tree).__name__
            stale = _stale(self.entry.__name__, [cls.__name__ for cls in type(tree).__mro__])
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
                        found = type(getattr(node, name)).__name__.replace("NoneType", "None")
                        narrowed = f"{cls.__name__}.{name} to {kinds.describe(kind)}"
                        self._reject(tree, node, f"{self.name} narrows {narrowed}, not {found}")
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

    def _reject_production(self, tree: Node) -> NoReturn:
        node = next(walk(tree, self._foreign))
        place = locate(tree, node)
        expected = tuple(kinds.node_classes(place.field.kind)) if place.field else (self.entry,)
        allowed = [cls.__name__ for cls in self.productions if issubclass(cls, expected)]
        name = type(node).__name__
        problem = f"{name} is not in {self.name}{_stale(name, allowed)}"
        self._reject(tree, node, problem, f"; allowed there: {', '.join(allowed) or 'nothing'}")

    def _reject(self, tree: Node, node: Node, problem: str, advice: str = "") -> NoReturn:
        error = SchemaError(f"{problem}, at {locate(tree, node)}{advice}")
        error.node = node
        raise error


def _stale(name: str, others: list[str]) -> str:
    """A hint for two classes of one name, as when a notebook's cell is run again."""
    return f" (its {name} is another class: was it declared twice?)" * (name in others)
