"""Checking cases in processes that a wrong pass may hang or end."""

import itertools
import pickle
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from functools import cache
from typing import Any, NamedTuple

import cloudpickle

from stagewise.framework import Pipeline
from stagewise.tools.checking.verdict import Status
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.fuzzing.cases import Case
from stagewise.tools.workers.serialising import by_value
from stagewise.tools.workers.worker import Lost, Worker

AHEAD = 4  # cases that wait for each worker
GRACE = 30  # seconds beyond the patience, after which a silent worker is given up


class Result(NamedTuple):
    case: Case
    status: Status | None  # None if its process hung or died
    reason: str
    changed: tuple[str, ...] = ()

    @property
    def is_fault(self) -> bool:
        return self.status not in ("ok", "undecided")


def results(
    todo: Iterable[Case], jobs: int, passes: Pipeline | None = None
) -> Generator[Result, None, None]:
    """In the order of `todo`, up to the first lost process. Closing it ends the workers.

    Each worker builds a case's pipeline from its recipe, unless `passes` stands for them all.
    """

    @cache
    def serialised(recipe: Recipe) -> bytes:
        if passes is None:
            return bytes(cloudpickle.dumps((recipe, None)))
        return by_value([(recipe, passes)])[0]

    def message(case: Case) -> tuple[Any, ...]:
        return serialised(case.recipe), *case[1:]

    with ExitStack() as stack:
        workers = [stack.enter_context(closing(Worker(_examine))) for _ in range(jobs)]
        assigned = zip(todo, itertools.cycle(workers))
        waiting: deque[tuple[Case, Worker]] = deque()
        while True:
            for case, worker in itertools.islice(assigned, AHEAD * jobs - len(waiting)):
                worker.send(*message(case))
                waiting.append((case, worker))
            if not waiting:
                return
            case, worker = waiting.popleft()
            try:
                (found,) = worker.replies(GRACE + 2 * case.patience)
            except Lost as lost:
                stack.close()
                yield Result(case, None, f"{_culprit(message(case), case.patience)} {lost}")
                return
            yield Result(case, *found)


def _culprit(message: tuple[Any, ...], patience: float) -> str:
    """Compile the program again, and see which pass is the last to begin."""
    names = [None]
    with closing(Worker(_announce)) as worker, suppress(Lost):
        worker.send(*message)
        names += worker.replies(patience + GRACE, then=patience + 1)
    return names[-1] or "the check"


@cache
def _built(data: bytes) -> tuple[Recipe, Pipeline]:
    recipe, passes = pickle.loads(data)
    return recipe, passes or recipe.build()


def _examine(data: bytes, *numbers: Any) -> Iterator[tuple[Any, ...]]:
    recipe, passes = _built(data)
    case = Case(recipe, *numbers)
    verdict = case.checker(passes).check(case.program(passes))
    yield verdict.status, verdict.reason, verdict.changed


def _announce(data: bytes, *numbers: Any) -> Iterator[str | None]:
    recipe, passes = _built(data)
    steps = passes.steps(Case(recipe, *numbers).program(passes))
    for each in passes:
        yield each.name
        next(steps)
    yield None
