"""The search as the source of a test's examples."""

from collections.abc import Iterator
from itertools import islice

from stagewise.framework import Node
from stagewise.tools.checking.verdict import Verdict
from stagewise.tools.fuzzing.campaign import Campaign
from stagewise.tools.fuzzing.features import numbered
from stagewise.tools.fuzzing.marks import Mark, mark_of
from stagewise.tools.fuzzing.search import BATCH, Search

TRIED = 6  # the most programs that are tried for each example that is wanted
IN_FULL = 30  # this many of the first examples are checked after every pass


def marked(search: Search, count: int) -> Iterator[tuple[Node, Mark]]:
    """Yield up to `count` programs that the passes change, each with its mark.

    The search runs in this process. If the passes change no program, a few unchanged ones are
    given.
    """
    campaign, index = Campaign(search, found := search.findings(TRIED * count)), 0
    for index, finding in enumerate(islice((each for each in found if each.program), count), 1):
        tree, status = numbered(search.parsed(finding.program)), finding.status or "wrong"
        changed, cleared = (*finding.fired,), (*finding.compared,)
        verdict = Verdict(status, finding.blamed, finding.reason, changed=changed, cleared=cleared)
        if status != "wrong" and (index <= IN_FULL or (finding.audited and status != "ok")):
            steps = search.generators[finding.generator].steps
            verdict = search.checker(finding.stdin, steps).check(tree)
        if verdict.status == "wrong":
            wrong = finding._replace(status="wrong", reason=verdict.reason, blamed=verdict.blamed)
            yield tree, campaign.smallest(wrong).mark()
        else:
            yield tree, Mark(verdict)
    for case in map(search.breeder.case, range(0 if index else min(count, BATCH))):
        yield case.program, mark_of(search.checker("", case.steps), case.program)
