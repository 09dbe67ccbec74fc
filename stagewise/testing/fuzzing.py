"""Checking a pipeline on generated programs, in several processes."""

import itertools
import multiprocessing
import random
import signal
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from functools import cache
from multiprocessing.pool import AsyncResult
from typing import NamedTuple

from stagewise import Pipeline
from stagewise.checking.verdict import Status
from stagewise.compiler import check, read
from stagewise.compiler.recipe import Recipe
from stagewise.testing.writers import INPUT, write_program

SIZES = (2, 4, 8, 12, 16, 24)
PATIENCE = 60  # seconds for one program, after which a pass is taken to hang


class Case(NamedTuple):
    """A program is decided by the seed and its number, whatever the number of jobs."""

    language: str
    text: str


class Result(NamedTuple):
    case: Case
    status: Status | None  # None if the check hung, or its process died
    changed: tuple[str, ...] = ()


def cases(seed: int, languages: Sequence[str], small: bool) -> Iterator[Case]:
    rng = random.Random(seed)
    for language in itertools.cycle(languages):
        yield Case(language, write_program(language, rng.getrandbits(64), rng.choice(SIZES), small))


def results(recipe: Recipe, todo: Iterator[Case], jobs: int) -> Generator[Result, None, None]:
    """In the order of `todo`. Closing the iterator ends the workers."""
    with multiprocessing.get_context("spawn").Pool(jobs, _leave_interrupts_to_the_parent) as pool:
        waiting: deque[tuple[Case, AsyncResult[Result]]] = deque()
        while True:
            for case in itertools.islice(todo, 4 * jobs - len(waiting)):
                waiting.append((case, pool.apply_async(_examine, (recipe, case))))
            if not waiting:
                return
            case, result = waiting.popleft()
            try:
                yield result.get(PATIENCE)
            except multiprocessing.TimeoutError:
                yield Result(case, None)


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@cache
def _built(recipe: Recipe) -> Pipeline:
    return recipe.build()


def _examine(recipe: Recipe, case: Case) -> Result:
    verdict = check(read(case.text, case.language), _built(recipe), INPUT)
    return Result(case, verdict.status, verdict.changed)
