"""The grammar of a notation's ways, and the checks that all that they write can be read back."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from stagewise.framework import Node, SchemaError
from stagewise.framework.nodes.shape import lineage
from stagewise.notation.automaton import Automaton, ConflictError, Rule, Symbol
from stagewise.notation.ways import (
    TIGHTEST,
    Compound,
    Filling,
    Gap,
    Indent,
    Leaf,
    Piece,
    Place,
    Series,
    Way,
    all_pieces,
)

_VALUES: Mapping[Any, str] = {int: "a number", float: "a decimal", str: "a name", bytes: "bytes"}
_UNREAD = (Gap.SPACE, Gap.SOFT, Gap.BLANK)


class Reading(NamedTuple):
    """What the reader makes of a rule: a production, a `Series`, a `Compound`, or its one part."""

    makes: type | Series | Compound | None
    way: Way
    places: tuple[tuple[int, Place], ...]  # each with its position in the rule's body
    owner: type  # the production that an error names


class Grammar:
    """Its terminals are keywords, the classes of values and of escaped nodes, and gaps.

    A keyword such as `else`, which starts a line but nothing else, is one terminal with the line
    break before it. The parser can then see past that break.
    """

    def __init__(self, ways: Mapping[type, Sequence[Way]], *entries: type) -> None:
        every = [(cls, way) for cls in ways for way in ways[cls]]
        leaves = [p for _, way in every for p in all_pieces(way.pieces) if isinstance(p, Leaf)]
        self.roots = [*dict.fromkeys([*map(family, ways), *entries])]
        self.bracketed = [*{family(cls): None for cls, way in every if way.level < TIGHTEST}]
        self._escaped = {*self.roots, *(cls for leaf in leaves for cls in leaf.nodes)}
        self._heads = [*dict.fromkeys((cls, way.level) for cls, way in every)]
        self._places: dict[Filling, frozenset[Symbol]] = {}
        self._drafts: list[tuple[Symbol, Reading, list[frozenset[Symbol]]]] = []
        for root in self.roots:
            self._add(("root", root), None, Way((_any(root), Gap.END)), root)
        for root in self.bracketed:
            self._add(("(", root), None, Way(("(", _any(root), ")")), root)
        for cls, way in every:
            self._add((cls, way.level), cls, way, cls)
        self._drafts.sort(key=lambda draft: draft[1].way.pieces[-1] is not Gap.END)
        self.joiners = self._joiners()
        rules, self.readings = zip(*[self._finished(*each) for each in self._drafts], strict=True)
        self.rules: Sequence[Rule] = rules
        try:
            self._automaton = Automaton(rules, len(self.roots))
        except ConflictError as conflict:
            raise SchemaError(self._ambiguity(conflict)) from None
        self.actions = self._automaton.actions
        self._check_blocks()
        # A name is quoted if it is spelt like something else that may stand where a name may.
        self.reserved = self.joiners.union(*[each for each in self.actions if str in each])

    def next_places(self, state: int) -> Iterator[frozenset[Symbol]]:
        """What could have come next in this state."""
        for n, at in self._automaton.kernels[state]:
            yield from self._first_places(self.rules[n].body[at : at + 1])
        yield frozenset([each for each, action in self.actions[state].items() if action < 0])

    def check_label(self, production: type, ways: Sequence[Way]) -> None:
        """The line after a label is further right, and must not look like the start of a block."""
        problem = f"{production.__name__} cannot be a label, since"
        for way in ways:
            inside = [each for each in way.pieces if isinstance(each, Place)]
            is_plain = all(isinstance(p.filling, Leaf) and not p.filling.nodes for p in inside)
            if not is_plain or Gap.NEWLINE in way.pieces or Gap.DEDENT in way.pieces:
                raise SchemaError(f"{problem} it is more than one line of names and numbers")
        for actions in self.actions:
            ended = [self.readings[~action].makes for action in actions.values() if action < 0]
            if Gap.INDENT in actions and production in ended:
                raise SchemaError(f"{problem} it is written like the head of a block")

    def _first_places(self, places: Sequence[frozenset[Symbol]]) -> Iterator[frozenset[Symbol]]:
        """A list or a pair stands for what starts it."""
        for place in places:
            yield place
            starts = {rule.body[0] for rule in self.rules if place == {rule.head}} - {place}
            yield from self._first_places([*starts])

    def _add(self, head: Symbol, makes: Any, way: Way, owner: type) -> None:
        read = [each for each in way.pieces if each not in _UNREAD]
        places = tuple((n, each) for n, each in enumerate(read) if isinstance(each, Place))
        body = [self._symbols(each, owner) for each in read]
        self._drafts.append((head, Reading(makes, way, places, owner), body))

    def _symbols(self, piece: Piece, owner: type) -> frozenset[Symbol]:
        if not isinstance(piece, Place):
            return frozenset([Gap.INDENT if isinstance(piece, Indent) else piece])
        filling = piece.filling
        if isinstance(filling, Leaf) and filling not in self._places:
            self._places[filling] = frozenset(self._fitting(filling))
        elif filling not in self._places:
            head = (owner, -1 - len(self._places))
            self._places[filling] = frozenset([head])
            for way in _ways(filling):
                self._add(head, filling, way, owner)
        return self._places[filling]

    def _fitting(self, leaf: Leaf) -> Iterator[Symbol]:
        yield from leaf.scalars
        yield from (word for word, _ in leaf.words)
        yield from (cls for cls in self._escaped if issubclass(cls, leaf.nodes))
        for cls, level in self._heads:
            if issubclass(cls, leaf.nodes) and level >= leaf.least:
                yield cls, level
        for root in self.bracketed:
            if any(issubclass(root, each) or issubclass(each, root) for each in leaf.nodes):
                yield "(", root

    def _joiners(self) -> set[Symbol]:
        alone: set[Symbol] = set()
        starting: set[Symbol] = set()
        for _, _, body in self._drafts:
            starting |= body[0]
            for place, following in pairwise(body):
                if Gap.NEWLINE in place:
                    (alone if len(following) == 1 else starting).update(following)
        return {each for each in alone - starting if isinstance(each, str)}

    def _finished(
        self, head: Symbol, reading: Reading, draft: list[frozenset[Symbol]]
    ) -> tuple[Rule, Reading]:
        body: list[frozenset[Symbol]] = []
        positions = []
        for place in draft:
            if body and Gap.NEWLINE in body[-1] and place <= self.joiners:
                body[-1] = frozenset([f"\n{word}" for word in place])
            else:
                body.append(place)
            positions.append(len(body) - 1)
        places = tuple((positions[n], place) for n, place in reading.places)
        return Rule(head, tuple(body)), reading._replace(places=places)

    def _check_blocks(self) -> None:
        for state in {each[Gap.DEDENT] for each in self.actions if each.get(Gap.DEDENT, -1) >= 0}:
            for terminal in sorted(self.actions[state], key=describe):
                starts_a_line = isinstance(terminal, str) and terminal.startswith("\n")
                if not starts_a_line and terminal not in (Gap.NEWLINE, Gap.DEDENT, Gap.END):
                    owner = self.readings[self._automaton.kernels[state][0][0]].owner
                    raise SchemaError(
                        f"{describe(terminal)} may follow a block of {owner.__name__} on its last "
                        "line, and would be read as a part of it"
                    )

    def _ambiguity(self, conflict: ConflictError) -> str:
        first, second = (self.readings[n].owner.__name__ for n in conflict.rules)
        after = " ".join(map(_example, conflict.after))
        ending = self.readings[conflict.rules[0]]
        is_open = isinstance(ending.makes, type) and isinstance(ending.way.pieces[-1], Place)
        return (
            f"this notation could not be read back: after `{after}`, with "
            f"{describe(conflict.before)} next, the text could belong to {first} or to "
            f"{'another ' * (first == second)}{second}; give one a mark of its own"
            + " or a precedence"
            * (is_open and len(ending.way.pieces) > 1)
        )


def family(cls: type) -> type:
    """The highest nonterminal above a production, or else the production."""
    return cls if cls is Node else lineage(cls)[-2]


def describe(symbol: Any) -> str:
    if isinstance(symbol, str):
        return repr(symbol.strip())
    return symbol.value if isinstance(symbol, Gap) else _VALUES.get(symbol) or _example(symbol)


def _example(symbol: Any) -> str:
    if isinstance(symbol, str):
        return symbol.strip()
    if isinstance(symbol, Gap):
        return f"<{symbol.name.lower()}>"
    if isinstance(symbol, type):
        return "<name>" if symbol is str else f"<{symbol.__name__}>"
    if symbol[0] == "(":
        return _example(symbol[1])
    return "..." if symbol[1] < 0 else _example(family(symbol[0]))


def _any(root: type) -> Place:
    return Place(0, Leaf((root,), frozenset(), ()))


def _ways(filling: Any) -> Sequence[Way]:
    if isinstance(filling, Compound):
        return filling.ways
    item = Place(1, filling.item)
    return Way((item,)), Way((Place(0, filling), *filling.separator, item))
