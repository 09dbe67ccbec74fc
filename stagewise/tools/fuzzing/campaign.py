"""One run of the fuzzer: results until the first fault or the end of the time, and their tally."""

import itertools
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator

from stagewise.framework import Pipeline
from stagewise.tools.checking.verdict import Status, Verdict
from stagewise.tools.fuzzing.faults import UNREPEATED, Fault, shrunk
from stagewise.tools.fuzzing.marks import Mark
from stagewise.tools.fuzzing.results import Result

SECONDS = 30
SHORT = 10  # lines; while the shrunk program is longer, others are tried:
TRIES, SEARCH = 12, 600  # so many at most, from among so many more programs


class Campaign:
    """It takes `found` until a fault, for `seconds`, or for SECONDS if `most` sets no other end."""

    def __init__(self, found: Iterator[Result], seconds: float | None, most: int | None) -> None:
        self._found, self._most = found, most or math.inf
        self._seconds = seconds or (math.inf if most else SECONDS)
        self.statuses: Counter[str | None] = Counter()
        self.changed: Counter[str] = Counter()  # the programs that each pass changed
        self.doubts: Counter[str] = Counter()  # why programs were undecided
        self.failed: Result | None = None

    def run(self, progress: Callable[[int, float], object] = lambda count, share: None) -> None:
        began = time.monotonic()
        for count, result in enumerate(self._found, 1):
            self.statuses[result.status] += 1
            self.changed.update(result.changed)
            if result.status == "undecided":
                self.doubts[result.reason.partition("\n")[0]] += 1
            self.failed = result if result.is_fault else None
            progress(
                count, done := max((time.monotonic() - began) / self._seconds, count / self._most)
            )
            if done >= 1 or self.failed:
                return

    def summary(self, seed: int) -> str:
        decided = f"{self.statuses['ok']} ok, {self.statuses['undecided']} undecided, 0 wrong"
        return f"{self.statuses.total()} programs from seed {seed}: {decided}"

    def mark(self, passes: Pipeline, seed: int) -> Mark:
        if self.failed:
            fault = self.smallest(self.failed, passes)
            return Mark(fault.verdict, fault.text)
        changed = tuple(each.name for each in passes if self.changed[each.name])
        reason = self.summary(seed)
        if idle := [each.name for each in passes if each.name not in changed]:
            reason += f"; {', '.join(idle)} changed none of them"
        status: Status = "ok" if self.statuses["ok"] else "undecided"
        return Mark(Verdict(status, reason=reason, changed=changed))

    def smallest(self, first: Result, passes: Pipeline) -> Fault:
        """Where shrinking gets stuck early, another program with the same fault may go further."""
        later = itertools.islice(self._found, SEARCH)
        alike = itertools.chain([first], (each for each in later if each.reason == first.reason))
        tries = []
        for case, *_ in itertools.islice(alike, TRIES if first.status else 0):
            small = shrunk(case.checker(passes), case.program(passes), case.language)
            tries += [small] if small else []
            if not small or small.lines <= SHORT:
                break
        return min(tries, key=lambda each: each.lines) if tries else _as_found(first, passes)


def _as_found(result: Result, passes: Pipeline) -> Fault:
    """A fault that did not recur, or that ends the process in which it is checked."""
    checker, tree = result.case.checker(passes), result.case.program(passes)
    language = checker.language_for(tree, result.case.language)
    name = result.reason.partition(" ")[0]
    reason = result.reason + f"\n{UNREPEATED}" * bool(result.status)
    verdict = Verdict("wrong", name if name in passes else None, reason)
    return Fault(verdict, tree, language, checker.text_of(tree, language), checker.stdin, False)
