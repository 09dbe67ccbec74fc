"""The idioms of a stage, learnt from its interpreter.

Random trees seldom call a function with the right number of arguments, or read what they wrote. So
each *form*, a production with its operator and the lengths of its tuples, is run with numbers for
children, as in `2 + 3`. One that fails, as `2(3)` does, is tried with other forms in and around it.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, product
from random import Random
from typing import Any

from stagewise.framework import Node, SchemaError, children
from stagewise.framework.nodes.kinds import Child, accepts
from stagewise.framework.nodes.values import parts
from stagewise.tools.checking.fragments import Fragment, Lore
from stagewise.tools.checking.grammar import Grammar, dice_of
from stagewise.tools.checking.places import Place, label_of, numbers_in, renamed, renumbered
from stagewise.tools.checking.trial import Trial

DRAWS = 12  # how many draws look for a new form of a production, for each form already found
HOSTS = 24  # trees in which a form is tried, if it cannot stand alone
MOST_RUNS = 4000
OPAQUE = 0.1  # the weight of a form whose result shows none of the numbers in it
UNIVERSAL = 6  # the weight of a join that takes any value, as `cons` does; that of `+` is 1


def learn(grammar: Grammar, run: Callable[[Node], Trial]) -> Lore:
    """Find the stage's idioms by running small trees. The result is the same each time."""
    return _Learner(grammar, run).lore()


class _Learner:
    def __init__(self, grammar: Grammar, run: Callable[[Node], Trial]) -> None:
        self.grammar, self.interpret, self.random = grammar, run, Random(0)
        self.dice, self.runs_left = dice_of(self.random), MOST_RUNS
        drawn = (grammar.draw(self.dice, grammar.root, 1 + n % 8) for n in range(4 * HOSTS))
        self.trees = [each for each in drawn if self.value(each)]
        self.failing: set[Node] = set()  # forms that keep the invariants, and raise an error

    def lore(self) -> Lore:
        names = self.grammar.names
        forms = [each for cls in self.grammar.fields for each in self.forms(cls) if self.trees]
        # Try huge numbers now. If they hang the interpreter, that is then always found here, and
        # not at a point that depends on the machine's speed.
        for form in forms:
            self.run(renumbered(form, lambda _: 2**31 - 1))
        shown = {each: self.shown(each) for each in sorted(forms, key=lambda x: len(names(x)))}
        users = {type(each) for each in forms if names(each) and not self.run(each)}
        working = [each for each in shown if shown[each] and any(children(each))]
        pairs = [each for each in working if len(self.holes(each)) == 2]
        plain, binders = [x for x in pairs if not names(x)], [x for x in pairs if names(x)]
        joins = [x for x in plain if shown[x] == 1 for _ in range(self.generality(x, working))]
        found = [Fragment(type(each), each, weight) for each, weight in shown.items()]
        for form in shown:
            if form in self.failing and not shown[form]:
                found += self.mended(form, [x for x in working if type(x) not in users], binders)
            elif form in working and type(form) in users:
                found += self.updates(form, plain, joins)
        return Lore(self.trees, found, joins, users)

    def forms(self, production: type[Node]) -> Iterator[Node]:
        """Find the production's forms, with up to two items in a tuple and no name repeated."""
        found: dict[tuple[Any, ...], Node] = {}
        for draws in count(1):
            if draws > min(DRAWS * (3 + len(found)), MOST_RUNS):
                break
            node = self.grammar.draw(self.dice, Child(production), 1 + draws % 4)
            lengths = [len(each) for each in parts(node) or () if type(each) is tuple]
            names = self.grammar.names(node)
            if max(lengths, default=0) <= 2 and len({*names}) == len(names):
                found.setdefault((label_of(node), *lengths), node)
        return (_numbered(self.grammar.pruned(self.dice, x, self.holes(x))) for x in found.values())

    def generality(self, join: Node, others: list[Node]) -> int:
        """The weight of a join: UNIVERSAL if its first child can be any value, and otherwise 1."""
        first = self.holes(join)[0]
        values = [each for each in others if accepts(first.kind, each) and self.value(each)]
        return UNIVERSAL if all(self.value(first.put(each)) for each in values) else 1

    def mended(self, form: Node, parts: list[Node], binders: list[Node]) -> Iterator[Fragment]:
        """Find a child with which `form` runs: `(fun x -> 1)(2)`, `let f = fun x -> 1 in f(2)`."""
        for hole, part in product(self.holes(form), parts):
            if accepts(hole.kind, part) and (weight := self.shown(node := hole.put(part), 4)):
                yield from (Fragment(type(form), node, weight), Fragment(type(form), form, OPAQUE))
                for binder in binders:
                    with suppress(SchemaError, IndexError):
                        node = self.grammar.paired(binder, part, hole.put(self.name_in(binder)))
                        share = weight * self.shown(node, 1) / len(binders)
                        yield Fragment(type(form), node, share)
                return

    def updates(self, form: Node, pairs: list[Node], joins: list[Node]) -> Iterator[Fragment]:
        """Make fragments whose value depends on an assignment, as in `(x := x + 1; x)`."""
        for outer, inner in product(pairs, dict.fromkeys(joins)):
            with suppress(SchemaError, IndexError):
                update = self.holes(form)[-1].put(self.holes(inner)[0].put(self.name_in(form)))
                node = self.grammar.paired(outer, update, self.name_in(form))
                weight = (self.shown(node) == 1) * joins.count(inner) ** 0.5 / 3
                yield Fragment("updates", node, weight)

    def holes(self, node: Node) -> list[Place]:
        return Place.of(node).children(self.grammar.fields)

    def name_in(self, node: Node) -> Any:
        return self.grammar.leaf_for(self.dice, self.grammar.names(node)[0])

    def shown(self, node: Node, hosts: int = HOSTS) -> float:
        """Give the share of the numbers in `node` that affect the result, or 0 if it never runs.

        A node with names scores 1 if any number does. In `let x = 2 in 3`, the 2 will matter once
        the body uses `x`.
        """
        best = 0.0
        for place, part in self.settings(node, hosts):
            if (trial := self.run(tree := place.put(part))) and trial.error:
                self.failing.add(node)
            elif trial:
                self.trees += [] if best else [tree]
                others = [self.value(place.put(each)) for each in _with_one_number_changed(part)]
                share = sum(bool(x and x.differs(trial)) for x in others) / max(1, len(others))
                best = max(best, OPAQUE, share > 0 if self.has_names(node) else share)
            if best > OPAQUE or (trial and place.parent is None):
                break
        return best

    def has_names(self, node: Node) -> bool:
        return any(map(self.grammar.names, node.walk()))

    def settings(self, node: Node, hosts: int) -> Iterator[tuple[Place, Node]]:
        """Yield places to try `node` in, each with the node renamed to suit the scope there."""
        root, names = self.grammar.root, self.grammar.names
        if accepts(root, node):
            yield Place(node, root), node
            if not self.has_names(node):
                return
        for tree in self.random.choices([*filter(names, self.trees)] or self.trees, k=hosts):
            places = [
                x for x in Place(tree, root).nodes(self.grammar.fields) if accepts(x.kind, node)
            ]
            for at in self.random.sample(places[-2:], min(1, len(places))):
                scope = [name for each in at.above() for name in names(each.value)]
                own = [name for each in node.walk() for name in names(each)]
                yield at, renamed(node, dict(zip(own, scope[:1], strict=False)))

    def run(self, tree: Node) -> Trial | None:
        """Run a tree. Give None if it breaks an invariant, or if the runs are used up."""
        self.runs_left -= 1
        if self.runs_left < 0 or not accepts(self.grammar.root, tree):
            return None
        scoped, fault = self.grammar.judged(self.dice, tree)
        return None if fault else self.interpret(scoped)

    def value(self, tree: Node) -> Trial | None:
        return trial if (trial := self.run(tree)) and not trial.error else None


def _with_one_number_changed(tree: Node) -> Iterator[Node]:
    def changed(index: int) -> Any:
        indices = count()
        return renumbered(tree, lambda n: n + 5 * (next(indices) == index))

    return map(changed, range(len(numbers_in(tree.walk()))))


def _numbered(tree: Node) -> Any:
    """Replace the tree's numbers by 2, 3..., since 0 and 1 hide differences, as in `0 * x`."""
    numbers = count(2)
    return renumbered(tree, lambda _: next(numbers))
