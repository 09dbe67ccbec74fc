"""Where the new parts of a mutant come from, and how they get names that suit their place."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from stagewise.framework import Node, SchemaError, children
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child, Kind
from stagewise.framework.nodes.values import nodes_in
from stagewise.tools.checking.fragments import Lore
from stagewise.tools.checking.grammar import Dice, Grammar
from stagewise.tools.checking.places import Place, mapped, renamed, renumbered, size_of

PIECE = 24  # the most nodes that are taken from another tree
NAMES = "xyzuvw"
GROWTH = 0.3  # the chance that a number in a new piece is replaced by a fragment
NAMING = (0.1, 0.3, 0.6, 0.8)  # for each tree, the chance that a leaf is a name
VARIETY = (0, 0.1, 0.4)  # the chance that a leaf is neither a name nor a number, such as `false`
WILDNESS = (0, 0, 0.1, 0.7)  # the chance that a number is one of EDGES
EDGES = (2**31 - 1, -(2**31), 2**31 - 2, 2**30, 2**16, 2**15, 255, 256, 31, 32)
PART = 7  # the most nodes that replace a number within a new piece

Donor = Callable[[], Node] | None  # gives a tree to take parts from
Classes = tuple[type, ...]


class Splicer:
    """Cuts parts from the tree itself, or from `donor()`, but no node of a `fixed` production.

    A reader may enforce rules, such as types, that the grammar does not show. Parts cut from valid
    programs keep those more often than parts drawn at random would.
    """

    draws = False

    def __init__(
        self, grammar: Grammar, random: Random, dice: Dice, donor: Donor = None, fixed: Classes = ()
    ) -> None:
        self.grammar, self.random, self.dice = grammar, random, dice
        self.donor, self.fixed = donor, fixed
        self.focus: Node | None = None  # the part whose names a new one should mostly share

    def piece(self, kind: Kind, tree: Node, scope: Sequence[str], least: int = 1) -> Any:
        """A new value for a place in `tree`. `scope` has the names around it, the nearest last."""
        foreign = self.donor is not None and self.random.random() < 0.75
        piece = self._cut(self.donor() if self.donor and foreign else tree, kind, least)
        if not foreign and self.random.random() < 0.7:
            return piece
        names = {
            x: type(node)
            for top in nodes_in(piece)
            for node in top.walk()
            for x in self.grammar.names(node)
        }
        new = {
            x: self.name(cls, tree, scope, x)
            for x, cls in names.items()
            if self.random.random() < 0.65
        }
        return renamed(piece, new)

    def name(self, owner: type[Node], tree: Node, scope: Sequence[str], old: str) -> str:
        """Choose a name that a node of class `owner` has elsewhere in the tree, or else `old`."""
        for source in self.focus if self.random.random() < 0.7 else None, tree:
            nodes = source.walk(owner) if source else ()
            if names := [each for node in nodes for each in self.grammar.names(node)]:
                return self.random.choice(names)
        return old

    def _cut(self, source: Node, kind: Kind, least: int) -> Any:
        """Cut a part from `source`. It is the largest of a few, since most nodes are leaves."""
        found = [each for each in source.walk() if type(each) not in self.fixed]
        if not kinds.is_node(kind):
            nodes = Place.of(source).nodes(fields := self.grammar.fields)
            found = [each.value for node in nodes for each in node.own(fields)]
        rivals = self.random.choices([x for x in found if kinds.accepts(kind, x)], k=2 * least)
        return max(rivals, key=lambda each: size if (size := size_of(each)) <= PIECE else 0)


class Drawer(Splicer):
    """Makes new parts from the grammar, or from the fragments that `donor()` gives."""

    draws = True

    def __init__(
        self, grammar: Grammar, random: Random, dice: Dice, donor: Donor, lore: Lore
    ) -> None:
        super().__init__(grammar, random, dice, donor)
        self._lore, self._naming = lore, random.choice(NAMING)
        self._variety, self._wildness = random.choice(VARIETY), random.choice(WILDNESS)
        self._others = [
            x for x in grammar.fields if grammar.sizes[x][1] == 1 and x not in grammar.atoms
        ]

    def piece(self, kind: Kind, tree: Node, scope: Sequence[str], least: int = 1) -> Any:
        def fitted(part: Any) -> Any:
            if isinstance(part, Node):
                return self.connected(self._adapted(part, scope), scope, GROWTH)
            return None

        if (roll := self.random.random()) < 0.04:
            return self._cut(tree, kind, least)
        is_node = any(map(kinds.is_node, kinds.options(kind)))
        for _ in range(4 if self.donor and is_node and roll > 0.1 else 0):
            if self.donor and kinds.accepts(kind, part := self.donor()):
                return fitted(part)
        size = self.random.randint(least, 5) if is_node or not self.donor else 1
        return mapped(self.grammar.draw(self.dice, kind, size), fitted)

    def name(self, owner: type[Node], tree: Node, scope: Sequence[str], old: str) -> str:
        is_near = scope and self.random.random() < 0.8
        return self.random.choice(scope) if is_near else super().name(owner, tree, scope, old)

    def connected(self, node: Node, scope: Sequence[str], growth: float) -> Any:
        """Replace each number by another, by a name in scope or, with chance `growth`, a fragment.

        The names that a node binds are likeliest to be in scope in its last child. That child is
        often joined with them, as in `let x = 1 in body + x`, so that the result depends on them.
        """
        own, chance, below = self.grammar.names(node), self.random.random, [*children(node)]
        if type(node) in self.grammar.atoms and not own:
            return self._leaf(type(node), scope, growth)
        binds = self.grammar.may_name(node) and type(node) not in self._lore.users

        def within(child: Any) -> Any:
            if child is node or not isinstance(child, Node):
                return None
            if not (binds and child is below[-1]):
                return self.connected(child, [*scope, *own] if chance() < 0.1 else scope, growth)
            body = self.connected(child, [*scope, *own], min(0.8, 2.5 * growth))
            shown = [*own, *[each for each in dict.fromkeys(scope[-3:]) if chance() < 0.35]]
            for name in shown if self._lore.joins and chance() < 0.65 else ():
                join = self.random.choice(self._lore.joins)
                body = self.grammar.paired(join, body, self.grammar.leaf_for(self.dice, name))
            return body

        try:
            return mapped(node, within)
        except (SchemaError, IndexError):  # a field refused the node, or no leaf holds a name
            return node

    def _leaf(self, production: type[Node], scope: Sequence[str], growth: float) -> Any:
        chance = self.random.random
        if self.donor and chance() < growth and size_of(part := self.donor()) <= PART:
            return self.connected(self._adapted(part, scope), scope, growth / 3)
        if scope and chance() < self._naming:
            return self.grammar.leaf_for(self.dice, self.random.choice([*scope, *scope[-2:]]))
        if self._others and chance() < self._variety:
            production = self.random.choice(self._others)
        leaf = self.grammar.draw(self.dice, Child(production), 1)
        if self._lore.trees and chance() < self._wildness:
            return renumbered(leaf, lambda _: self.random.choice(EDGES))
        return leaf

    def _adapted(self, part: Node, scope: Sequence[str]) -> Any:
        """Rename `part`: its free names to some in `scope`, and its binders mostly to new ones."""
        new: dict[str, str] = {}
        for node in part.walk():
            for name in (each for each in self.grammar.names(node) if each not in new):
                is_free = type(node) in self._lore.users or type(node) in self.grammar.atoms
                is_outer = is_free or self.random.random() < 0.3
                pool = scope[-4:] if is_outer else [each for each in NAMES if each not in scope]
                new[name] = self.random.choice([x for x in pool if x not in new.values()] or [name])
        return renamed(part, new) if new else part
