"""One run of the fuzzer: findings until the first fault or the end of the time, and their tally."""

import itertools
import math
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from stagewise.framework.passes.passes import base_name
from stagewise.tools.checking.verdict import Status, Verdict
from stagewise.tools.fuzzing.faults import UNREPEATED, Fault, shrunk
from stagewise.tools.fuzzing.features import numbered
from stagewise.tools.fuzzing.marks import Mark
from stagewise.tools.fuzzing.search import Finding, Search

SECONDS = 30
# A reason's place, and the detail after it, are dropped so that like reasons add up.
PLACE = re.compile(r"\d+:\d+: | at line \d+(: .*)?")
SHORT = 10  # a shrunk program with more lines than this, or with no source, is not good enough
# To find a better one, up to TRIES findings with the same reason are shrunk, from among the next
# SEARCH programs.
TRIES, SEARCH = 12, 2000
FOR_FILTERS = 16, 3, 48  # SHORT, TRIES and SEARCH for a filter, for which each try takes seconds
HARDLY = 50  # a pass that was compared on fewer programs than this has hardly been tested


class Campaign:
    """The tally of a search. Each `required` pass must fire.

    The occurrences of a pass, such as `fold` and `fold#2`, are counted together.
    """

    def __init__(self, search: Search, found: Iterator[Finding]) -> None:
        self.search, self._found = search, found
        self._bases = {name: base_name(search.passes[name]) for name in search.aimed}
        self.tested = [*dict.fromkeys(self._bases.values())]
        self.required: Sequence[str] = self.tested if search.plan.aimed else ()
        self.statuses: Counter[str | None] = Counter()
        self.firings: Counter[str] = Counter()
        self.changed: Counter[str] = Counter()  # the programs that each pass changed
        self.compared: Counter[str] = Counter()  # the changed programs that ran on both sides
        self.doubts: Counter[str] = Counter()  # why programs were undecided
        self.arcs = {*search.arcs}
        self.audited, self.seconds = 0, 0.0
        self.failed: Finding | None = None

    def run(
        self,
        seconds: float | None,
        most: int | None,
        progress: Callable[[int, float], object] = lambda count, share: None,
    ) -> None:
        """Run until a fault, for `seconds`, or for `most` programs. With neither, take SECONDS."""
        seconds, began = seconds or (math.inf if most else SECONDS), time.monotonic()
        for count, finding in enumerate(self._found, 1):
            self.count(finding)
            self.seconds = time.monotonic() - began
            progress(count, done := max(self.seconds / seconds, count / (most or math.inf)))
            if done >= 1 or self.failed:
                return

    def count(self, finding: Finding) -> None:
        self.statuses[finding.status] += 1
        for name, times in finding.fired.items():
            self.firings[self._bases[name]] += times
        self.changed.update({self._bases[name] for name in finding.fired})
        self.compared.update({self._bases[name] for name in finding.compared})
        self.arcs.update(finding.arcs)
        self.audited += finding.audited
        if finding.status == "undecided":
            self.doubts[PLACE.sub("", finding.reason.partition("\n")[0])] += 1
        self.failed = finding if finding.is_fault else None

    @property
    def unshown(self) -> list[str]:
        """The required passes that were never compared, or all the tested ones if none was."""
        missing = [name for name in self.required if not self.compared[name]]
        return missing or ([] if self.compared else self.tested)

    def summary(self) -> str:
        decided = f"{self.statuses['ok']} ok, {self.statuses['undecided']} undecided, 0 wrong"
        return f"{self.statuses.total()} programs from seed {self.search.plan.seed}: {decided}"

    def mark(self) -> Mark:
        if self.failed:
            return self.smallest(self.failed).mark()
        changed = tuple(name for name in self.tested if self.changed[name])
        cleared = tuple(name for name in changed if self.compared[name])
        reason = self.summary()
        if idle := [name for name in self.tested if name not in changed]:
            reason += f"; {', '.join(idle)} changed none of them"
        status: Status = "undecided" if self.unshown else "ok"
        return Mark(Verdict(status, reason=reason, changed=changed, cleared=cleared))

    def smallest(self, first: Finding) -> Fault:
        """Shrink the fault. If the result is long, try other programs that have the same fault."""
        short, most, search = (
            FOR_FILTERS if self.search.plan.recipe.filters else (SHORT, TRIES, SEARCH)
        )
        later = itertools.islice(self._found, search)
        alike = itertools.chain([first], (each for each in later if each.reason == first.reason))
        tries = []
        for each in itertools.islice(alike, most if first.status else 0):
            small = smallest(self.search, each)
            tries += [small] if small else []
            if not small or (
                small.lines <= short and (small.language or not self.search.has_source)
            ):
                break
        best = min(tries, key=lambda x: (x.lines > short, not x.language, x.lines), default=None)
        return best or self._as_found(first)

    def _as_found(self, finding: Finding) -> Fault:
        """Report a fault unshrunk, since it did not recur or it ends the process that checks it."""
        search = self.search
        generator, tree = search.generators[finding.generator], search.parsed(finding.program)
        tree, stdin = next(generator.rewritings(tree, finding.stdin))
        checker = search.checker(stdin, generator.steps)
        language = checker.language_for(tree, generator.language)
        reason = finding.reason + f"\n{UNREPEATED}" * bool(finding.status)
        verdict = Verdict("wrong", finding.blamed, reason)
        return Fault(verdict, tree, language, checker.text_of(tree, language), stdin, False)


def smallest(search: Search, finding: Finding) -> Fault | None:
    """Shrink a finding, as source text if some reader's form of the program shows the fault."""
    generator, tree = search.generators[finding.generator], search.parsed(finding.program)
    tree, found = numbered(tree), None
    # If no source gives the large tree, shrink it as a tree, and try again with the small one.
    for _ in range(2):
        for checker, language, source in search.readings(finding.generator, tree, finding.stdin):
            if fault := shrunk(checker, source, language):
                return fault
        found = found or shrunk(search.checker(finding.stdin, generator.steps), tree, None)
        if not found or found.language:
            break
        tree = found.tree
    return found
