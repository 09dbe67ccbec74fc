"""A search in processes that a wrong pass may hang or end."""

import pickle
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from functools import cache

import cloudpickle

from stagewise.tools.fuzzing.features import numbered
from stagewise.tools.fuzzing.search import BATCH, Finding, Search, batches
from stagewise.tools.workers.serialising import by_value
from stagewise.tools.workers.worker import Lost, Worker

GRACE = 30  # seconds beyond the patience, after which a silent worker is given up


def results(
    search: Search, most: int | None, jobs: int, rebuilt: bool
) -> Generator[Finding, None, None]:
    """Yield the findings in order, until a worker is lost. Closing this ends the workers.

    If `rebuilt`, each worker builds the pipeline from the recipe. Otherwise it is sent to them.
    """
    plan, jobs = search.plan, min(jobs, BATCH)
    data = cloudpickle.dumps((plan, None)) if rebuilt else by_value([(plan, search.passes)])[0]
    with ExitStack() as stack:
        workers = [stack.enter_context(closing(Worker(_examine))) for _ in range(jobs)]
        found: list[Finding] = []
        for batch in batches(most):
            for index, worker in enumerate(workers):
                worker.send(data, found, batch[index::jobs])
            search.merge(found)
            found = []
            replies = [each.replies(GRACE + 3 * plan.patience) for each in workers]
            for index, number in enumerate(batch):
                try:
                    found.append(next(replies[index % jobs]))
                except Lost as lost:
                    stack.close()
                    yield _lost(search, data, number, lost)
                    return
                yield found[-1]
            for each in replies:
                next(each, None)


def _lost(search: Search, data: bytes, number: int, lost: Lost) -> Finding:
    """Find the pass that hung or killed a worker: compile again, and see which begins last."""
    case, patience, names = search.breeder.case(number), search.plan.patience, [None]
    text = search.stage.unparse(case.program)
    with closing(Worker(_announce)) as worker, suppress(Lost):
        worker.send(data, text)
        names += worker.replies(patience + GRACE, then=patience + 1)
    reason = f"{names[-1] or 'the check'} {lost}"
    return Finding(number, case.generator, None, reason, text, blamed=names[-1])


@cache
def _search(data: bytes) -> Search:
    """Build this worker's copy of the search, once."""
    plan, passes = pickle.loads(data)
    return Search(plan, passes or plan.recipe.build())


def _examine(data: bytes, found: Sequence[Finding], numbers: range) -> Iterator[Finding]:
    (search := _search(data)).merge(found)
    return map(search.examine, numbers)


def _announce(data: bytes, text: str) -> Iterator[str | None]:
    search = _search(data)
    steps = search.passes.steps(numbered(search.parsed(text)))
    for each in search.passes:
        yield each.name
        next(steps)
    yield None
