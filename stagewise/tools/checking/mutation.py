"""Small random changes of a tree of any stage. They keep its types, but not its invariants."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from stagewise.framework import Node, SchemaError, children
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Exactly, Kind, Many, Scalar, Table
from stagewise.framework.nodes.values import parts
from stagewise.tools.checking.hints import Hints
from stagewise.tools.checking.places import Place, mapped, numbers_in, renamed, renumbered, size_of
from stagewise.tools.checking.supply import EDGES, PIECE, Drawer, Splicer

COPIES = 6  # the most mutants of one statement that `_varied` puts in a program

Move = Callable[[Place], Any]  # from the place of a node to the whole new tree


class Mutator:
    """Makes mutants of `tree`. It leaves alone the nodes of the productions in `supply.fixed`."""

    def __init__(self, tree: Node, supply: Splicer, hints: Hints = Hints()) -> None:  # noqa: B008
        self.tree, self.supply, self.hints = tree, supply, hints
        self.grammar, self.random, self.fixed = supply.grammar, supply.random, supply.fixed
        self.fields = self.grammar.fields
        self.nodes = Place(tree, self.grammar.root).nodes(self.fields)
        self._outer: list[Place] = []  # the nodes around the part that is being changed

    def mutated(self, near: int | None = None) -> Node:
        """Make a few changes near the node at index `near` of `walk`. If all fail, give `tree`."""
        site = self.nodes[near if near is not None and near < len(self.nodes) else 0]
        around = [site, *site.above()]
        small = [x.value for x in around if size_of(x.value) <= PIECE // 2] or [site.value]
        self.supply.focus = small[-1]
        try:
            if not self.supply.draws and self._chance(0.45) and (copies := self._varied(around)):
                return copies
            top = around[min(int(self.random.expovariate(0.7)), len(around) - 1)]
            top = top if self._chance(0.85) else around[-1]
            new: Node = top.put(self._stacked(top))
        except SchemaError:  # a constructor refused the changed part
            return self.tree
        return new

    def enlarged(self) -> Node:
        """Make one change that adds to the tree, or connects its parts."""
        moves = {self.sprout: 6, self.wrap: 4, self.insert: 0.5, self.widen: 1, self.refer: 0.7}
        if not kinds.accepts(self.nodes[-1].kind, self.tree) or len(self.nodes) == 1:
            moves[self.insert] = 6  # the root is no expression, so it may be a list of statements
        return self._moved(self.nodes, *self._some(moves, 1))

    def miscounted(self) -> Node:
        """Make one tuple gain or lose an item."""
        holders = [x for x in self.nodes if any(map(_is_row, x.own(self.fields)))] or self.nodes
        return self._moved(holders, self.random.choice([self.insert, self.rearrange]))

    def _stacked(self, top: Place) -> Node:
        """Apply up to three random moves within `top`, and give the changed subtree."""
        moves = {
            self.retune: 5, self.substitute: 5, self.wrap: 5, self.unwrap: 1, self.insert: 4,
            self.rearrange: 2, self.swap: 0.7, self.rename: 0.7, self.renumber: 2,
            self.widen: 2 * self.supply.draws, self.refer: 3 * self.supply.draws,
            self.rewire: 5 * self.supply.draws,
        }  # fmt: skip
        node: Node = top.value
        self._outer, left = [*top.above()], self.random.choice((1, 1, 2, 2, 3))
        for move in self._some(moves, left + 4):
            node, old = self._moved(Place(node, top.kind).nodes(self.fields), move), node
            if not (left := left - (node is not old)):
                break
        return node

    def _moved(self, nodes: Sequence[Place], move: Move) -> Node:
        try:
            new = move(self.random.choice([p for p in nodes if type(p.value) not in self.fixed]))
        except (SchemaError, IndexError):  # it does not fit, or there was nothing to choose from
            new = None
        return new if isinstance(new, Node) else [nodes[0], *nodes[0].above()][-1].value

    def _varied(self, around: list[Place]) -> Node | None:
        """Put several mutants of one statement in place of it and most of its neighbours.

        One program then tries them all, and no neighbour's trap hides them.
        """
        items = [each for each in around if each.parent and type(each.parent.fitting) is Many]
        fitting = [
            x for x in items if size_of(x.value) <= PIECE and type(x.value) not in self.fixed
        ]
        if not fitting or not (row := (item := self.random.choice(fitting[-2:])).parent):
            return None
        copies = [self._stacked(item) for _ in range(min(COPIES, 3 * PIECE // size_of(item.value)))]
        others = [(n, each) for n, each in enumerate(row.value) if self._chance(0.2)]
        before = [each for n, each in others if n < item.position]
        after = [each for n, each in others if n > item.position]
        new: Node = row.put((*before, *copies, *after))
        return new

    # The moves.

    def retune(self, at: Place) -> Any:
        """Give the node another number, operator or name."""
        place = self.random.choice([p for p in at.own(self.fields) if parts(p.value) is None])
        options = kinds.options(place.kind)
        if type(place.value) is int and Scalar(int) in options:
            return place.put(self._number(place.value))
        if type(place.value) is str and Scalar(str) in options:
            name = self.supply.name(type(at.value), self.tree, self._scope(at), place.value)
            return place.put(name)
        if any(map(kinds.is_node, options)):
            return place.put(self._piece(place.kind, at))
        hinted = [k.value for k in options if type(k) is Exactly and k.value in self.hints.words]
        if hinted and self._chance(0.4):
            return place.put(self.random.choice(hinted))
        return place.put(self.grammar.draw(self.supply.dice, place.kind, 2))

    def substitute(self, at: Place) -> Any:
        return at.put(self._piece(at.kind, at))

    def sprout(self, at: Place) -> Any:
        leaf = self._leaf(at)
        return leaf.put(self._piece(leaf.kind, leaf, least=2))

    def refer(self, at: Place) -> Any:
        """Replace a leaf by a name that an enclosing node holds, and so may bind."""
        leaf = self._leaf(at)
        name = self.random.choice(self._scope(leaf))
        return leaf.put(self.grammar.leaf_for(self.supply.dice, name))

    def rewire(self, at: Place) -> Any:
        """Every number in the node is drawn again, or becomes a name or a part."""
        assert isinstance(self.supply, Drawer)
        return at.put(self.supply.connected(at.value, self._scope(at), 0.15))

    def wrap(self, at: Place) -> Any:
        """Put the node inside a new one, as `x` becomes `x + 1`."""
        holes = Place(self._piece(at.kind, at, least=2), at.kind).nodes(self.fields)[1:]
        hole = self.random.choice([each for each in holes if kinds.accepts(each.kind, at.value)])
        return at.put(hole.put(at.value))

    def unwrap(self, at: Place) -> Any:
        below = [each for each in at.value.walk() if kinds.accepts(at.kind, each)]
        return at.put(self.random.choice(below[1:]))

    def insert(self, at: Place) -> Any:
        row, position = self._row(at)
        return row.put(self._longer(row, position + self._chance(0.5), at))

    def widen(self, at: Place) -> Any:
        """Add an item to two tuples of equal length, such as parameters and their arguments."""
        row, position = self._row(at)
        rows = [x for node in at.nodes(self.fields) for x in node.own(self.fields) if _is_row(x)]
        other = self.random.choice([x for x in rows if len(x.value) == len(row.value) and x != row])
        inner, outer = sorted((row, other), key=lambda each: -len([*each.above()]))
        outer = outer.within(inner.put(self._longer(inner, position, at)))
        return outer.put(self._longer(outer, position, at))

    def rearrange(self, at: Place) -> Any:
        """Delete, repeat or move some items of a tuple."""
        row, start = self._row(at)
        items, end = [*(parts(row.value) or ())], start + self.random.choice((1, 1, 1, 2, 3))
        stretch, deed = items[start:end], self.random.choice(("delete", "delete", "copy", "move"))
        if deed != "copy":
            del items[start:end]
        if deed != "delete":
            to = self.random.choice((end, self.random.randint(0, len(items))))
            items[to:to] = stretch
        return row.put(type(row.value)(items))

    def swap(self, at: Place) -> Any:
        """Swap two children, or copy one over the other: `a - b` becomes `b - a` or `b - b`."""
        first = self.random.choice(below := at.children(self.fields))
        second = self.random.choice([each for each in below if each is not first])
        new = {id(first.value): second.value}
        new |= {id(second.value): first.value} if self._chance(0.6) else {}
        return at.put(mapped(at.value, lambda each: new.get(id(each))))

    def rename(self, at: Place) -> Any:
        """Rename one name throughout the node, which may then shadow or alias another."""
        names = [(type(node), x) for node in at.value.walk() for x in self.grammar.names(node)]
        owner, old = self.random.choice(names)
        new = self.supply.name(owner, self.tree, self._scope(at), old)
        return at.put(renamed(at.value, {old: new}))

    def renumber(self, at: Place) -> Any:
        """Change some numbers around the node. Numbers that were equal stay equal."""
        top = [each for each in (at, *at.above()) if type(each.value) not in self.fixed][-1]
        olds = self.random.sample(olds := numbers_in(top.value.walk()), min(len(olds), 3))
        new = {old: self._number(old) for old in olds}
        return top.put(renumbered(top.value, new.get))

    # What the moves choose from.

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def _some(self, moves: Mapping[Any, float], count: int) -> list[Move]:
        return self.random.choices([*moves], [*moves.values()], k=count)

    def _scope(self, at: Place) -> list[str]:
        around = [*at.above(), *self._outer] if self.supply.draws else []
        return [name for each in reversed(around) for name in self.grammar.names(each.value)]

    def _piece(self, kind: Kind, at: Place, least: int = 1) -> Any:
        return self.supply.piece(kind, self.tree, self._scope(at), least)

    def _leaf(self, at: Place) -> Place:
        while any(children(at.value)):
            at = self.random.choice(at.children(self.fields))
        return at

    def _longer(self, row: Place, position: int, at: Place) -> Any:
        kind: Any = row.fitting
        item = kind.item if type(kind) is Many else kinds.Fixed((kind.key, kind.value))
        items = parts(row.value) or ()
        return type(row.value)((*items[:position], self._piece(item, at), *items[position:]))

    def _row(self, at: Place) -> tuple[Place, int]:
        """Pick a row, a tuple or map of any length, in or around the node, and a position in it."""
        rows = [
            (x, self.random.randint(0, len(x.value))) for x in at.own(self.fields) if _is_row(x)
        ]
        while at.parent and not _is_row(at.parent):
            at = at.parent
        return self.random.choice(rows + ([(at.parent, at.position)] if at.parent else []))

    def _number(self, old: int) -> int:
        pick, others = self.random.choice, numbers_in(self.tree.walk())
        near = [old + 1, old - 1, old + 1, old - 1, -old, old * 2, old // 2]
        base = pick(pick([near, near, range(-1, 5), others or near, self.hints.numbers or EDGES]))
        base = pick(EDGES) if self._chance(0.4 if self.supply.draws else 0.15) else base
        return int(base + pick((-1, 1)) if self._chance(0.1) else base)


def _is_row(place: Place) -> bool:
    return type(place.fitting) in (Many, Table)
