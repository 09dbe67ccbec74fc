"""The parts from which random trees are grown."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from stagewise.framework import Node, children
from stagewise.tools.checking.grammar import Grammar, dice_of
from stagewise.tools.checking.places import Place, size_of

CUT = 10  # the most nodes in a part that is cut from a program
CUTS = 1000  # the most nodes of the corpus at which parts are cut
CORPUS = 0.2  # the share of all parts that come from the corpus
WIDTHS = (0.2, 0.2, 3, 4)  # the weight of a part of 1, 2, 3 and more nodes
NAMED = 1.5  # a part with a name weighs this much more, since passes often get scopes wrong
HABITS = (0.05, 0.3, 1, 1, 6)  # each tree scales each group's weight by one of these, for variety


class Fragment(NamedTuple):
    group: Hashable  # such as the production that it shows
    node: Node
    weight: float


class Lore(NamedTuple):
    """What `learning` found out about a stage by running its interpreter."""

    trees: Sequence[Node] = ()  # small trees that run to a value
    fragments: Sequence[Fragment] = ()
    joins: Sequence[Node] = ()  # nodes such as `+`, whose value depends on both children
    users: Collection[type] = ()  # productions that hold a name which another must bind


class Stock:
    """Fragments in groups. A group is drawn more often if it has better or more fragments."""

    def __init__(self, grammar: Grammar, lore: Lore, corpus: Iterable[Node]) -> None:
        self._groups: list[tuple[list[Node], list[float]]] = []
        self._weights: list[float] = []
        for fragments, share in (lore.fragments, 1 - CORPUS), (_cut(corpus, grammar), CORPUS):
            groups = defaultdict[Hashable, dict[Node, float]](dict)
            for group, node, weight in (each for each in fragments if each.weight):
                is_named = any(grammar.names(each) for each in node.walk() if any(children(each)))
                width = WIDTHS[min(size_of(node), len(WIDTHS)) - 1]
                groups[group][node] = weight * width * (NAMED if is_named else 1)
            weights = [max(each.values()) ** 0.55 * len(each) ** 0.35 for each in groups.values()]
            self._groups += [([*each], [*each.values()]) for each in groups.values()]
            self._weights += [share * each / sum(weights) for each in weights]

    def donor(self, random: Random) -> Callable[[], Node] | None:
        """A source of parts for one tree."""
        habits = [each * random.choice(HABITS) for each in self._weights]

        def part() -> Node:
            return random.choices(*random.choices(self._groups, habits)[0])[0]

        return part if habits else None


def _cut(programs: Iterable[Node], grammar: Grammar) -> Iterator[Fragment]:
    """Make fragments from random subtrees: keep the top few levels, and put leaves below them."""
    dice, fields = dice_of(random := Random(0)), grammar.fields
    tops = [each for program in programs for each in program.walk()]
    for top in random.sample(tops, min(len(tops), CUTS)):
        level = Place.of(top).children(fields)
        nodes = 1 + len(level)
        while level and nodes <= CUT:
            inner = [each for each in level if any(children(each.value))]
            yield Fragment(type(top), grammar.pruned(dice, top, inner), nodes**-0.5)
            level = [child for each in inner for child in each.children(fields)]
            nodes += len(level)
