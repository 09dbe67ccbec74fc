"""A quick trial of the passes under test: compile that far, and run if they changed something."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import islice
from typing import NamedTuple

from stagewise.framework import Language, Node, Pipeline, SourceError, deep
from stagewise.tools.checking.inquiry import LEAST_FACTOR, SLACK
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.patience import Patience
from stagewise.tools.checking.places import size_of
from stagewise.tools.checking.trial import Trial, attempt
from stagewise.tools.driver.description import Description
from stagewise.tools.fuzzing.code import Code
from stagewise.tools.fuzzing.coverage import Arc, Arcs, Coverage
from stagewise.tools.fuzzing.features import Features, changed_numbers, changes

FEWEST, MOST, EFFORT = 6, 12, 500  # a program of n nodes gets EFFORT / n inputs, within bounds
HASTE = 5  # this divides the checker's time limit for a pass

Inputs = Callable[[Sequence[int]], Iterable[str]]  # makes inputs from the changed numbers


class Shown(IntEnum):
    """What the runs before and after the passes showed. The most telling comes first."""

    DIFFERENCE = auto()  # or something that only the checker can judge
    LEEWAY = auto()  # a difference that the law allows a plugin
    SAME_END = auto()
    SAME_TRAP = auto()
    NOTHING = auto()


class Run(NamedTuple):
    steps: int
    traps: bool


@dataclass
class Observation:
    """What a probe saw. It blames no pass: the checker judges a program that is `suspect`."""

    fired: dict[str, int] = field(default_factory=dict)
    features: Features = field(default_factory=dict)
    arcs: set[Arc] = field(default_factory=set)
    numbers: set[int] = field(default_factory=set)
    stdin: str = ""
    suspect: bool = False
    doubt: str = ""  # why no run showed anything


class Probe:
    def __init__(
        self, compiler: Description, passes: Pipeline, aimed: Sequence[str], patience: float
    ) -> None:
        self._compiler, self._passes, self._patience = compiler, passes, patience
        self.codes = {name: Code(passes[name]) for name in aimed}
        self.coverage = Coverage(each for code in self.codes.values() for each in code.codes)
        self._arcs: Arcs = {}
        last = next((p.name for p in passes.since(aimed[-1]) if p.target.interpreter), aimed[-1])
        inside = {name for name, code in self.codes.items() if not code.is_outside}
        self._stretch = [
            replace(p, _apply=self.coverage.traced(p._apply, self._arcs)) if p.name in inside else p
            for p in passes.until(last)
        ]
        # These copies are faster: they are not traced, and do not recheck invariants.
        self._hasty = [replace(p, _trusted=p.source) for p in passes.until(last)]
        self._are_plugins = not any(passes[name]._trusted for name in aimed)
        self._last_aimed = aimed[-1]

    def observe(self, tree: Node, inputs: Inputs, steps: int, traced: bool) -> Observation:
        seen = Observation()
        self._arcs.clear()
        try:
            compiled = self._compiled(tree, seen, traced)
        except KeyboardInterrupt:
            raise
        except BaseException:
            compiled, seen.suspect = tree, True
        changed, forks = {*seen.features.values()}, self.coverage.forks
        for span, arcs in self._arcs.items():
            seen.arcs |= arcs
            fired = span in changed or bool(span is None and changed)
            seen.features |= {(*arc, fired): span for arc in sorted(arcs) if arc[0] in forks}
        if seen.suspect or not seen.fired:
            seen.stdin = next(iter(inputs(())))
        else:
            count = min(max(FEWEST, EFFORT // size_of(tree)), MOST)
            tried = dict.fromkeys(islice(inputs(sorted(seen.numbers)), count))
            self._compare(tree, compiled, tried, steps, seen)
        return seen

    def source_run(self, tree: Node, stdin: str, steps: int) -> Run | None:
        """Run the source. Give `None` if it is invalid, is endless or crashes the interpreter."""
        try:
            law = self._compiler.law(tree, self._passes, stdin)
        except SourceError:
            return None
        if (trial := self._run(law, self._passes[0].source, tree, steps)) is None:
            return Run(0, False)
        return None if trial.endless or trial.slipped else Run(trial.steps, law.traps(trial.result))

    def _compiled(self, tree: Node, seen: Observation, traced: bool) -> Node:
        limit = Patience(self._patience / HASTE)
        with deep(), limit.ticking():
            for each in self._stretch if traced else self._hasty:
                with limit:
                    after, _, (fired, *_) = each._step(tree, counting=each.name in self.codes)
                if fired and after != tree:
                    seen.fired[each.name] = fired
                    seen.features |= changes(each.name, tree, after) if traced else {}
                    seen.numbers |= changed_numbers(tree, after) if len(seen.fired) < 4 else set()
                tree = after
                if each.name == self._last_aimed and not seen.fired:
                    break
        return tree

    def _compare(
        self, tree: Node, compiled: Node, inputs: Iterable[str], steps: int, seen: Observation
    ) -> None:
        """Run both trees on each input, and record in `seen` the input that showed most."""
        runs: list[tuple[Shown, str, str]] = []
        for stdin in inputs:
            shown, doubt = self._both(tree, compiled, stdin, steps)
            runs.append((shown, doubt, stdin))
            if shown is Shown.DIFFERENCE:
                break
        shown, seen.doubt, seen.stdin = min(runs, key=lambda run: run[0])
        seen.suspect = shown is Shown.DIFFERENCE

    def _both(self, tree: Node, compiled: Node, stdin: str, steps: int) -> tuple[Shown, str]:
        """Say what the two runs show and, if they decide nothing, why."""
        try:
            law = self._compiler.law(tree, self._passes, stdin)
        except SourceError as error:
            return Shown.NOTHING, str(error)
        first = self._run(law, self._passes[0].source, tree, steps)
        if first and (first.endless or isinstance(first.error, SourceError)):
            return Shown.NOTHING, "the program runs too long" if first.endless else str(first.error)
        if first is None or first.slipped:
            return Shown.DIFFERENCE, ""
        stage = self._stretch[-1].target
        limit = SLACK + LEAST_FACTOR * first.steps + law.allowance(stage, first.result)
        if (last := self._run(law, stage, compiled, limit)) is None:
            return Shown.DIFFERENCE, ""
        if law.agree(first.result, last.result):
            raised = first.error and f"the program raises {type(first.error).__name__}"
            if doubt := raised or law.flaw(first.result):
                return Shown.NOTHING, doubt
            return Shown.SAME_TRAP if law.traps(first.result) else Shown.SAME_END, ""
        if excuse := law.excuse(first.result, last.error or last.result):
            return Shown.NOTHING, excuse
        if self._are_plugins and (leeway := law.leeway(first.result, last.result)):
            return Shown.LEEWAY, leeway
        return Shown.DIFFERENCE, ""

    def _run(self, law: Law, stage: Language, tree: Node, steps: int) -> Trial | None:
        if stage.interpreter is None:
            return None
        seconds = None if law.trusts(stage.entry) else self._patience
        return attempt(stage.interpreter, tree, law.inputs, steps, seconds, law.listens)
