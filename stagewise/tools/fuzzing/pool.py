"""The programs that are worth mutating: for each feature, about the cheapest that has it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import accumulate
from math import sqrt
from random import Random
from statistics import fmean
from typing import NamedTuple

from stagewise.tools.driver.generators import Traits
from stagewise.tools.fuzzing.features import Change

CHEAPER = 0.8  # a program displaces a feature's holder if its cost is at most this share of theirs
IDLE = 0.15  # the weight of a program that made no pass fire, beside one that did
BY_PASS = 0.6  # with several passes under test, the share of mutants aimed at one that fires seldom
SEEDED, USUAL = 0.3, 30  # the corpus's share of the time, and the usual cost of other programs


class Entry(NamedTuple):
    text: str  # the tree, as its stage writes it
    generator: int
    traits: Traits
    age: int
    stdin: str
    steps: int
    cost: float
    fired: bool
    sites: Mapping[Hashable, int | None]  # for each feature, the index of a node in `walk`
    is_seed: bool  # whether it comes from the user's corpus


class Pool:
    def __init__(self, shares: Sequence[float]) -> None:
        self._shares = shares  # of each generator
        self._holders: dict[Hashable, Entry] = {}
        # How many programs had each feature, and how many made each pass fire.
        self._counts: Counter[Hashable] = Counter()
        self._choices: list[tuple[Entry, int | None]] = []
        self._weights: list[float] = []
        self._changes: dict[str, list[tuple[Entry, int | None]]] = {}  # by the pass that fired
        self.entries: list[Entry] = []
        self._seeds: list[Entry] = []  # the corpus, which no cheaper program displaces
        self.share_of_seeds = 0.0  # the share of all programs that are mutants of the corpus

    def wants(self, feature: Hashable, cost: float) -> bool:
        holder = self._holders.get(feature)
        return holder is None or cost <= CHEAPER * holder.cost

    def add(self, entries: Sequence[Entry], features: Iterable[Hashable]) -> None:
        """Add a batch, and weigh the pool again so that a rarer feature gets more mutants."""
        self._counts.update(features)
        for entry in entries:
            self._holders |= {each: entry for each in entry.sites if self.wants(each, entry.cost)}
        self._seeds += [each for each in entries if each.is_seed]
        if self._seeds:  # a cheap seed gets more mutants, so that each seed gets equal time
            rate = SEEDED * fmean(1 / each.cost for each in self._seeds)
            self.share_of_seeds = rate / (rate + (1 - SEEDED) / USUAL)
        held: dict[int, list[Hashable]] = {}
        for feature, entry in self._holders.items():
            held.setdefault(id(entry), []).append(feature)
        self.entries = [self._holders[own[0]] for own in held.values()]
        self._choices, self._changes, weights = [], {}, []
        for feature, entry in self._holders.items():
            if isinstance(feature, Change):
                self._changes.setdefault(feature.by, []).append((entry, entry.sites[feature]))
        for entry, own in zip(self.entries, held.values(), strict=True):
            rarities = [1 / (2 + self._counts[each]) for each in own]
            worth = sqrt(max(rarities)) * self._shares[entry.generator] / entry.cost**2
            worth /= 1 + entry.age  # mutants of mutants drift away from what people write
            worth *= (1 if entry.fired else IDLE) / sum(rarities)
            self._choices += [(entry, entry.sites[each]) for each in own]
            weights += [worth * each for each in rarities]
        self._weights = [*accumulate(weights)]

    def choose_seed(self, random: Random) -> tuple[Entry, int | None]:
        weights = [(1 if each.fired else IDLE) / each.cost for each in self._seeds]
        entry = random.choices(self._seeds, weights)[0]
        return entry, random.choice([*dict.fromkeys(entry.sites.values())] or [None])

    def choose(self, random: Random) -> tuple[Entry, int | None]:
        """A program, and the node near which to change it."""
        if len(self._changes) > 1 and random.random() < BY_PASS:
            weights = [1 / (1 + self._counts[name]) ** 1.5 for name in self._changes]
            return random.choice(random.choices([*self._changes.values()], weights)[0])
        return random.choices(self._choices, cum_weights=self._weights)[0]
