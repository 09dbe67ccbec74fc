"""Random trees that are large, keep their stage's invariants, and mostly run to a value."""

from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import Any

from stagewise.framework import Node, deep
from stagewise.tools.checking.fragments import Lore, Stock
from stagewise.tools.checking.grammar import PLAINEST, SCALARS, Dice, Grammar, dice_of
from stagewise.tools.checking.learning import learn
from stagewise.tools.checking.mutation import Mutator
from stagewise.tools.checking.patience import Stalled
from stagewise.tools.checking.places import size_of
from stagewise.tools.checking.supply import Drawer
from stagewise.tools.checking.trial import Trial, attempt
from stagewise.tools.interpreting import takes

STEPS = 10_000  # a random tree that takes more is likely never to end
SECONDS = 0.3  # for an interpreter that does not count its steps
WILD = 0.08  # the share of the trees that need not run, since a pass must keep errors too
TIMID = {**SCALARS, int: (0, 1, 2, 3, -1)}  # small numbers, for an interpreter that large ones hang
FULL = 0.7  # a tree stops growing at this share of the size that was asked for


class Grower:
    """Grows random trees, and runs them on `inputs` if it can. Some parts come from `corpus`."""

    def __init__(
        self, grammar: Grammar, inputs: Sequence[Any] | None = None, corpus: Sequence[Node] = ()
    ) -> None:
        self.grammar, self._inputs, self._corpus = grammar, inputs or (), corpus
        run = grammar.stage.interpreter
        self._interpreter = run if run and inputs is not None and takes(run, inputs) else None

    @cached_property
    def _learnt(self) -> Lore | None:
        """What `learn` found by running the interpreter, or `None` if that stalled."""
        if self._interpreter is None or self.grammar.given:
            return Lore()
        try:
            with deep():
                return learn(self.grammar, self._run_or_stall)
        except Stalled:
            return None

    @property
    def lore(self) -> Lore:
        """The stage's idioms. There are none with custom scalars, or if the interpreter stalls."""
        return Lore() if self._learnt is None else self._learnt

    @property
    def stalls(self) -> bool:
        """Whether large numbers can hang the interpreter within one step, as in `2 ** 2**31`."""
        return self._learnt is None

    @cached_property
    def _stock(self) -> Stock:
        return Stock(self.grammar, self.lore, self._corpus)

    @cached_property
    def _trials(self) -> list[Trial]:
        return [*map(self._run, self.lore.trees)]

    @cached_property
    def _pace(self) -> float:
        """Estimate the steps that the interpreter takes for each node that it runs."""
        pairs = zip(self._trials, self.lore.trees, strict=True)
        paces = sorted(trial.steps / size_of(tree) for trial, tree in pairs)
        return paces[len(paces) // 2] if paces else 0

    @cached_property
    def _rarities(self) -> list[float]:
        """Weigh each small tree. One whose result is common, such as 0, probably tests little."""
        trials = self._trials
        return [1 / (1 + sum(not x.differs(other) for other in trials)) ** 2 for x in trials]

    def drawer(self, random: Random, dice: Dice) -> Drawer:
        return Drawer(self.grammar, random, dice, self._stock.donor(random), self.lore)

    def tree(self, random: Random, size: int) -> Node | None:
        """Give a tree of about `size` nodes, or None if this try broke an invariant."""
        dice = dice_of(random, TIMID if self.stalls else SCALARS)
        with deep():
            if self.lore.trees and random.random() > WILD:
                tree = self.grown(self.seed(random), size, random, dice)
                return self._slipped(tree, random, dice) if random.random() < 2 * WILD else tree
            drawn = self.grammar.draw(dice, self.grammar.root, size)
            mended = self.grammar.mended(dice_of(random, PLAINEST), drawn)
            return mended and self.grown(mended, size, random, dice)

    def seed(self, random: Random) -> Node:
        """Give a small tree that runs. Those that bind names are preferred, for later use."""
        drawer = self.drawer(random, dice := dice_of(random))
        for _ in range(8):
            rivals = random.choices(self.lore.trees, self._rarities, k=4)
            plain = max(rivals, key=lambda each: 5 * len(self.grammar.names(each)) - size_of(each))
            tree, fault = self.grammar.judged(dice, drawer.connected(plain, [], 0.1))
            trial = None if fault else self._value(tree)
            if trial and self.is_busy(trial.steps, size_of(tree)):
                return tree
        return plain

    def is_busy(self, steps: int, nodes: int) -> bool:
        """Guess from the `steps` of a run whether most of the `nodes` ran."""
        return steps >= (0.6 * self._pace * nodes if self._pace > 0.7 else 0)

    def grown(self, tree: Node, size: int, random: Random, dice: Dice) -> Node:
        """Enlarge `tree` by changes that keep it running, since few large random trees run."""
        mutator, last = Mutator(tree, supply := self.drawer(random, dice)), self._value(tree)
        for _ in range(3 * size):
            if (nodes := len(mutator.nodes)) >= FULL * size:
                break
            if (new := mutator.enlarged()) is tree or not nodes <= size_of(new) <= size:
                continue
            new = self.grammar.naming.scoped(new, dice.pick)[0]
            trial = last and self._value(new)
            if last and not (
                trial and random.random() < self._merit(last, trial, size_of(new) - nodes)
            ):
                continue
            if not self.grammar.judged(dice, new)[1]:
                tree, mutator, last = new, Mutator(new, supply), trial
        return tree

    def _slipped(self, tree: Node, random: Random, dice: Dice) -> Node:
        """Add or drop an item of some tuple, to make errors such as a wrong count of arguments."""
        miscounted = Mutator(tree, self.drawer(random, dice)).miscounted()
        slipped, fault = self.grammar.judged(dice, miscounted)
        return tree if fault else slipped

    def _merit(self, old: Trial, new: Trial, added: int) -> float:
        """Give the chance of keeping a change. It is low if the new nodes did not run or matter."""
        if not self.is_busy(new.steps - old.steps, added):
            return 0.03
        return 1 if new.differs(old) else 0.2

    def _value(self, tree: Node) -> Trial | None:
        """Run a tree. Give `None` if it raises an error, or if trees cannot safely be run."""
        if self._interpreter is None or self.stalls:
            return None
        return None if (trial := self._run(tree)).error else trial

    def _run_or_stall(self, tree: Node) -> Trial:
        if isinstance(error := (trial := self._run(tree)).error, Stalled):
            raise error
        return trial

    def _run(self, tree: Node) -> Trial:
        assert self._interpreter is not None
        return attempt(self._interpreter, tree, self._inputs, STEPS, SECONDS, listens=True)
