"""An LALR(1) automaton. If it has no conflict, no text has two readings.

A place in a rule's body is the set of symbols that may stand there. So there is no rule that only
renames a symbol, which would make the parser choose too early.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

Symbol = object  # hashable
Item = tuple[int, int]  # a rule, and how much of its body has been read


class Rule(NamedTuple):
    head: Symbol
    body: tuple[frozenset[Symbol], ...]  # never empty


class ConflictError(Exception):
    def __init__(self, rules: tuple[int, int], after: list[Symbol], before: Symbol) -> None:
        self.rules, self.after, self.before = rules, after, before


class Automaton:
    """State `n` starts rule `n`, for each of the first rules, which are the `starts`.

    An action is the next state, or `~n` to reduce by rule `n`.
    """

    def __init__(self, rules: Sequence[Rule], starts: int) -> None:
        self.rules = rules
        self.by_head: dict[Symbol, list[int]] = defaultdict(list)
        for n, rule in enumerate(rules):
            self.by_head[rule.head].append(n)
        self.kernels: list[tuple[Item, ...]] = [((n, 0),) for n in range(starts)]
        self.actions: list[dict[Symbol, int]] = []
        self._entered: dict[int, tuple[int, Symbol]] = {}
        self._terminals = [
            *{s: None for r in rules for place in r.body for s in place if s not in self.by_head}
        ]
        self._first = self._first_terminals()
        # What may follow an item of a state, or a head that starts in it, as a set of bits.
        self._follows: dict[tuple[int, object], int] = defaultdict(int)
        self._flows: dict[tuple[int, object], list[tuple[int, object]]] = defaultdict(list)
        numbers: dict[tuple[Item, ...], int] = {}
        for state, _ in enumerate(self.kernels):
            self._explore(state, numbers)
        self._spread()
        for state, _ in enumerate(self.kernels):
            self._add_reductions(state)

    def _first_terminals(self) -> dict[frozenset[Symbol], int]:
        bits = {terminal: 1 << n for n, terminal in enumerate(self._terminals)}
        first = dict.fromkeys([place for rule in self.rules for place in rule.body], 0)
        for place in first:
            reached = self._closure(place)
            for each in {place, *(self.rules[n].body[0] for n in reached)}:
                for symbol in each:
                    first[place] |= bits.get(symbol, 0)
        return first

    def _closure(self, *places: frozenset[Symbol]) -> list[int]:
        """The rules that may start at these places."""
        rules: set[int] = set()
        waiting, seen = [*places], set(places)
        for place in waiting:
            for head in place & self.by_head.keys():
                rules.update(self.by_head[head])
                new = {self.rules[n].body[0] for n in self.by_head[head]} - seen
                seen |= new
                waiting += new
        return sorted(rules)

    def _explore(self, state: int, numbers: dict[tuple[Item, ...], int]) -> None:
        rules = self.rules
        unfinished = [(n, at) for n, at in self.kernels[state] if at < len(rules[n].body)]
        started = self._closure(*[rules[n].body[at] for n, at in unfinished])
        waiting: dict[frozenset[Symbol], list[Item]] = defaultdict(list)
        for n, at in (*unfinished, *[(n, 0) for n in started]):
            waiting[rules[n].body[at]].append((n, at))
        moves: dict[Symbol, tuple[frozenset[Symbol], ...]] = defaultdict(tuple)
        for place, items in waiting.items():
            for symbol in place:
                moves[symbol] += (place,)
            self._connect(state, place, items)
        targets: dict[tuple[frozenset[Symbol], ...], int] = {}
        for symbol, places in moves.items():
            if places not in targets:
                kernel = tuple(sorted([(n, at + 1) for p in places for n, at in waiting[p]]))
                targets[places] = target = numbers.setdefault(kernel, len(self.kernels))
                if target == len(self.kernels):
                    self.kernels.append(kernel)
                    self._entered[target] = state, symbol
                for n, at in kernel:
                    self._flows[self._source(state, n, at - 1)].append((target, (n, at)))
        self.actions.append({symbol: targets[places] for symbol, places in moves.items()})

    def _source(self, state: int, rule: int, at: int) -> tuple[int, object]:
        return state, (rule, at) if at else self.rules[rule].head

    def _connect(self, state: int, place: frozenset[Symbol], items: list[Item]) -> None:
        """Tell each head that may stand at a place what follows it there."""
        heads = [(state, head) for head in place & self.by_head.keys()]
        follows = 0
        for n, at in items if heads else ():
            if at + 1 < len(self.rules[n].body):
                follows |= self._first[self.rules[n].body[at + 1]]
            else:
                self._flows[self._source(state, n, at)] += heads
        for head in heads:
            self._follows[head] |= follows

    def _spread(self) -> None:
        follows, changed = self._follows, dict.fromkeys(self._follows)
        while changed:
            sources, changed = changed, {}
            for source in sources:
                bits = follows[source]
                for target in self._flows.get(source, ()):
                    if bits & ~follows[target]:
                        follows[target] |= bits
                        changed[target] = None

    def _add_reductions(self, state: int) -> None:
        actions = self.actions[state]
        for n, at in self.kernels[state]:
            if at < len(self.rules[n].body):
                continue
            for terminal in self._members(self._follows[state, (n, at)]):
                if (other := actions.setdefault(terminal, ~n)) != ~n:
                    rival = ~other if other < 0 else self.kernels[other][0][0]
                    raise ConflictError((n, rival), self._path(state), terminal)

    def _members(self, bits: int) -> Iterator[Symbol]:
        while bits:
            yield self._terminals[(bits & -bits).bit_length() - 1]
            bits &= bits - 1

    def _path(self, state: int) -> list[Symbol]:
        path: list[Symbol] = []
        while state in self._entered:
            state, symbol = self._entered[state]
            path.insert(0, symbol)
        return path
