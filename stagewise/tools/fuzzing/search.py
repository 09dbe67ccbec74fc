"""The search for a program on which a pass is wrong.

A program depends only on the seed, its number, and the findings of the batches before its own. So
each worker can keep a copy of the search, and the number of workers does not change the result.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from itertools import chain, count
from random import Random
from typing import NamedTuple

from stagewise.framework import FrozenMap, Node, Pipeline
from stagewise.tools.checking.places import size_of
from stagewise.tools.checking.verdict import Status, Verdict
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.description import Description
from stagewise.tools.fuzzing.breeding import Breeder, Case
from stagewise.tools.fuzzing.code import hints_of
from stagewise.tools.fuzzing.coverage import Arc
from stagewise.tools.fuzzing.plan import Plan
from stagewise.tools.fuzzing.pool import Entry
from stagewise.tools.fuzzing.probe import Observation, Probe

BATCH = 24  # programs
# One program in AUDIT is checked after every pass, or one in AUDIT_OF_ALL if no pass is aimed at.
AUDIT, AUDIT_OF_ALL = 40, 8
TRACED = 4  # if no pass is aimed at, one program in this many is traced, after the first batches


class Finding(NamedTuple):
    number: int
    generator: int
    status: Status | None  # None if its process hung or died
    reason: str = ""
    program: str = ""  # as its stage writes it, if a pass changed it or failed
    stdin: str = ""
    audited: bool = False  # whether it was checked after every pass
    fired: Mapping[str, int] = FrozenMap()  # how often each pass under test fired
    compared: Collection[str] = ()  # the passes whose change was seen to keep the meaning
    arcs: Collection[Arc] = ()  # the arcs that no earlier batch had
    features: Collection[Hashable] = ()
    entry: Entry | None = None
    fresh_size: int = 0  # its nodes if it was newly generated, and otherwise 0
    blamed: str | None = None

    @property
    def is_fault(self) -> bool:
        return self.status not in ("ok", "undecided")


class Search:
    def __init__(self, plan: Plan, passes: Pipeline) -> None:
        self.plan, self.passes, self.stage = plan, passes, passes[0].source
        self.aimed = [each.name for each in passes if each.name in plan.aimed or not plan.aimed]
        self.probe = Probe(plan.recipe.compiler, passes, self.aimed, plan.patience)
        hints = hints_of(self.probe.codes.values())
        self.breeder = Breeder(plan, self.stage, hints, self.probe.source_run)
        self.generators, self.parsed = self.breeder.generators, self.breeder.parsed
        self.has_source = any(each.show for each in plan.recipe.compiler.languages.values())
        self.arcs: set[Arc] = set()

    def findings(self, most: int | None) -> Iterator[Finding]:
        """The search, in this process."""
        for batch in batches(most):
            found = []
            for number in batch:
                found.append(self.examine(number))
                yield found[-1]
            self.merge(found)

    def merge(self, batch: Sequence[Finding]) -> None:
        for each in batch:
            self.arcs.update(each.arcs)
            if each.fresh_size:
                self.breeder.count(each.generator, each.fresh_size, bool(each.fired))
        entries = [each.entry for each in batch if each.entry]
        self.breeder.pool.add(entries, (x for each in batch for x in (*each.features, *each.fired)))

    def examine(self, number: int) -> Finding:
        case, plan = self.breeder.case(number), self.plan

        def inputs(numbers: Sequence[int]) -> Iterator[str]:
            random = Random(f"{plan.seed} {number} input")
            made = self.generators[case.generator].inputs(case.program, random, numbers)
            return made if case.stdin is None else chain([case.stdin], made)

        traced = bool(plan.aimed) or number < len(plan.corpus) + 2 * BATCH or number % TRACED == 0
        seen = self.probe.observe(case.program, inputs, case.steps, traced)
        found = Finding(
            number,
            case.generator,
            "undecided" if seen.doubt else "ok",
            seen.doubt,
            self.stage.unparse(case.program) if seen.fired or seen.suspect else "",
            seen.stdin,
            fired=seen.fired,
            compared=() if seen.doubt else [*seen.fired],
            arcs=[each for each in seen.arcs if each not in self.arcs],
            features=[*seen.features],
            fresh_size=size_of(case.program) if case.origin == "fresh" else 0,
        )
        is_due = number % (AUDIT if plan.aimed else AUDIT_OF_ALL) == 0 or case.origin == "corpus"
        if seen.suspect or (seen.fired and (found.arcs or is_due)):
            found = self._audited(found._replace(audited=True), case, seen)
        return found if found.is_fault else found._replace(entry=self.breeder.entry(case, seen))

    def checker(self, stdin: str, steps: int) -> Checker:
        return Checker(self.plan.recipe.compiler, self.passes, stdin, steps, self.plan.patience)

    def readings(self, index: int, tree: Node, stdin: str) -> Iterator[tuple[Checker, str, Node]]:
        """Yield programs much like `tree`, each printed as source and read back in a language."""
        generator = self.generators[index]
        for rewritten, given in generator.rewritings(tree, stdin):
            checker = self.checker(given, generator.steps)
            for language, source in checker.readings(rewritten, generator.language):
                yield checker, language, source

    def _audited(self, found: Finding, case: Case, seen: Observation) -> Finding:
        verdict = self.checker(seen.stdin, case.steps).check(case.program)
        if verdict.status != "wrong" and not seen.suspect:
            return found
        if verdict.step and not verdict.step.by._trusted:
            law = self.plan.recipe.compiler.law(case.program, self.passes, seen.stdin)
            if leeway := law.leeway(verdict.expected, verdict.actual):
                return found._replace(status="undecided", reason=leeway, compared=())
        is_unread = case.origin == "mutant" or self.generators[case.generator].grower
        if verdict.blamed and is_unread and not self._is_real(verdict, case, seen):
            reason = f"{verdict.blamed} fails on a tree that no reader gives"
            return found._replace(status="undecided", reason=reason, compared=())
        compared = [name for name in seen.fired if name in verdict.cleared]
        return found._replace(
            status=verdict.status, reason=verdict.reason, compared=compared, blamed=verdict.blamed
        )

    def _is_real(self, verdict: Verdict, case: Case, seen: Observation) -> bool:
        """Whether the fault counts, given that a mutant may break a rule that only readers check.

        It counts if a program read from source shows it too. It also counts against a plugin if the
        compiler has its own `validate`: the tree has passed that, and a plugin may assume no more.
        """
        is_checked = type(self.plan.recipe.compiler).validate is not Description.validate
        is_plugin = (
            verdict.step and verdict.suspects == (verdict.blamed,) and not verdict.step.by._trusted
        )
        if (is_checked and is_plugin) or not self.has_source:
            return True
        readings = self.readings(case.generator, case.program, seen.stdin)
        return any(checker.check(tree).blamed == verdict.blamed for checker, _, tree in readings)


def batches(most: int | None) -> Iterator[range]:
    for start in count(0, BATCH):
        if most is not None and start >= most:
            return
        yield range(start, start + BATCH if most is None else min(start + BATCH, most))
