"""The rules of the parser for some ways, and the checks that all they write can be read back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from stagewise.framework import SchemaError
from stagewise.framework.nodes.shape import family
from stagewise.notation.automaton import Automaton, ConflictError, Rule, Symbol
from stagewise.notation.lexer import REMARK
from stagewise.notation.ways import (
    LINES,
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

Body = list[frozenset[Symbol]]

_VALUES: Mapping[Any, str] = {int: "a number", float: "a decimal", str: "a name", bytes: "bytes"}
_UNREAD = (Gap.SPACE, Gap.SOFT, Gap.BLANK)


@dataclass(frozen=True, eq=False)
class Head:
    """What a rule reads: the nodes of one production and level, a list, or a part of one."""

    example: str  # for errors
    owner: type


class Reading(NamedTuple):
    """What the reader makes of a rule: a production, a `Series`, a `Compound`, or its one part."""

    makes: type | Series | Compound | None
    way: Way
    places: tuple[tuple[int, Place], ...]  # each with its position in the rule's body


class Syntax:
    """The grammar of a notation, with its automaton.

    The terminals are keywords, the classes of values and of escaped nodes, and gaps.

    A keyword such as `else`, which starts a line but nothing else, *continues* a form. It is one
    terminal with the line break before it, so that the parser can see past that break.
    """

    def __init__(self, ways: Mapping[type, Sequence[Way]], *entries: type) -> None:
        self.roots = [*dict.fromkeys([*map(family, ways), *entries])]
        drafts = _Drafts(ways, self.roots).drafts
        self.continuing = _continuing([body for *_, body in drafts])
        finished = [self._finished(*each) for each in drafts]
        self.rules, self.readings = [rule for rule, _ in finished], [each for _, each in finished]
        try:
            self._automaton = Automaton(self.rules, len(self.roots))
        except ConflictError as conflict:
            raise SchemaError(self._ambiguity(conflict)) from None
        self.actions = self._automaton.actions
        self._check_blocks()
        self.operators = {
            keyword
            for rule, reading in finished
            if reading.way.level < TIGHTEST and isinstance(reading.way.pieces[0], Place)
            for place in rule.body[1:2]
            for keyword in place
        }
        # A name is quoted if it is spelt like something else that may stand where a name may.
        self.reserved = self.continuing.union(*[each for each in self.actions if str in each])

    def next_places(self, state: int) -> list[frozenset[Symbol]]:
        """What the rules that are under way in this state want next."""
        return [p for n, at in self._automaton.kernels[state] for p in self.rules[n].body[at:][:1]]

    def check_label(self, production: type, ways: Sequence[Way]) -> None:
        """The line after a label is further right, and must not look like the start of a block."""
        problem = f"{production.__name__} cannot be a label, since"
        for piece in [each for way in ways for each in all_pieces(way.pieces)]:
            is_nested = isinstance(piece, Series | Compound)
            if is_nested or piece in LINES or (isinstance(piece, Leaf) and piece.nodes):
                raise SchemaError(f"{problem} it is more than one line of names and numbers")
        for actions in self.actions:
            ended = [self.readings[~action].makes for action in actions.values() if action < 0]
            if Gap.INDENT in actions and production in ended:
                raise SchemaError(f"{problem} it is written like the head of a block")

    def _finished(self, head: Head, reading: Reading, draft: Body) -> tuple[Rule, Reading]:
        body: Body = []
        positions = []
        for place in draft:
            starts_a_line = not body or body[-1] & {Gap.NEWLINE, Gap.INDENT}
            if starts_a_line and any(str(each).startswith(REMARK) for each in place):
                name = head.owner.__name__
                raise SchemaError(f"{name} may start a line with {REMARK!r}, as a comment does")
            if body and Gap.NEWLINE in body[-1] and place <= self.continuing:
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
                if not starts_a_line and terminal not in (*LINES, Gap.END):
                    owner = self._owner(self._automaton.kernels[state][0][0])
                    raise SchemaError(
                        f"{describe(terminal)} may follow a block of {owner} on its last line, "
                        "and would be read as a part of it; break the line, as in {body\\n...}"
                    )

    def _ambiguity(self, conflict: ConflictError) -> str:
        first, second = map(self._owner, conflict.rules)
        second = f"another {second}" if first == second else second
        advice = "give one a mark of its own"
        if isinstance(self.readings[conflict.rules[0]].way.pieces[-1], Place):
            advice += " at its start or end, or see that every operator has a precedence"
        return (
            f"this notation could not be read back: after `{' '.join(map(_text, conflict.after))}`"
            f", with {describe(conflict.before)} next, the text could belong to {first} or to "
            f"{second}; {advice}"
        )

    def _owner(self, rule: int) -> str:
        head: Any = self.rules[rule].head
        return str(head.owner.__name__)


class _Drafts:
    """A rule for each root, for each way, and for each list and pair that those hold."""

    def __init__(self, ways: Mapping[type, Sequence[Way]], roots: Sequence[type]) -> None:
        every = [(cls, way) for cls in ways for way in ways[cls]]
        leaves = [p for _, way in every for p in all_pieces(way.pieces) if isinstance(p, Leaf)]
        self.escaped = {*roots, *(cls for leaf in leaves for cls in leaf.nodes)}
        self.nodes = {(cls, way.level): Head(_text(family(cls)), cls) for cls, way in every}
        self.bracketed = {root: Head(_text(root), root) for root in parenthesised(ways)}
        self.places: dict[Filling, frozenset[Symbol]] = {}
        self.drafts: list[tuple[Head, Reading, Body]] = []
        for root in roots:
            self.add(Head("", root), None, Way((_any(root), Gap.END)))
        for root, way in parenthesised(ways).items():
            self.add(self.bracketed[root], None, way)
        for cls, way in every:
            self.add(self.nodes[cls, way.level], cls, way)

    def add(self, head: Head, makes: Any, way: Way) -> None:
        read = [each for each in way.pieces if each not in _UNREAD]
        places = tuple((n, each) for n, each in enumerate(read) if isinstance(each, Place))
        body = [self.symbols(each, head.owner) for each in read]
        self.drafts.append((head, Reading(makes, way, places), body))

    def symbols(self, piece: Piece, owner: type) -> frozenset[Symbol]:
        """Equal lists share their rules, so the parser need not know yet whose list it reads."""
        if not isinstance(piece, Place):
            return frozenset([Gap.INDENT if isinstance(piece, Indent) else piece])
        filling = piece.filling
        if isinstance(filling, Leaf) and filling not in self.places:
            self.places[filling] = frozenset(self.fitting(filling))
        elif filling not in self.places:
            self.places[filling] = frozenset([head := Head("...", owner)])
            for way in _ways(filling):
                self.add(head, filling, way)
        return self.places[filling]

    def fitting(self, leaf: Leaf) -> Iterator[Symbol]:
        yield from leaf.scalars
        yield from (word for word, _ in leaf.words)
        yield from (cls for cls in self.escaped if issubclass(cls, leaf.nodes))
        for (cls, level), head in self.nodes.items():
            if issubclass(cls, leaf.nodes) and level >= leaf.least:
                yield head
        for root, head in self.bracketed.items():
            if any(issubclass(root, each) or issubclass(each, root) for each in leaf.nodes):
                yield head


def parenthesised(ways: Mapping[type, Sequence[Way]]) -> dict[type, Way]:
    """A node in parentheses, for each family that has a precedence."""
    roots = [family(cls) for cls in ways if any(way.level < TIGHTEST for way in ways[cls])]
    return {root: Way(("(", _any(root), ")")) for root in roots}


def describe(symbol: Symbol) -> str:
    if isinstance(symbol, str):
        return repr(symbol.strip())
    return symbol.value if isinstance(symbol, Gap) else _VALUES.get(symbol) or _text(symbol)


def _text(symbol: Any) -> str:
    if isinstance(symbol, str):
        return symbol.strip()
    if isinstance(symbol, Gap):
        return f"<{symbol.name.lower()}>"
    if isinstance(symbol, Head):
        return symbol.example
    return "<name>" if symbol is str else f"<{symbol.__name__}>"


def _continuing(bodies: Sequence[Body]) -> set[Symbol]:
    alone: set[Symbol] = set()
    starting: set[Symbol] = set()
    for body in bodies:
        starting |= body[0]
        for place, following in pairwise(body):
            if Gap.NEWLINE in place:
                (alone if len(following) == 1 else starting).update(following)
    return {each for each in alone - starting if isinstance(each, str)}


def _any(root: type) -> Place:
    return Place(0, Leaf((root,), frozenset(), ()))


def _ways(filling: Any) -> Sequence[Way]:
    if isinstance(filling, Compound):
        return filling.ways
    item = Place(1, filling.item)
    return Way((item,)), Way((Place(0, filling), *filling.separator, item))
