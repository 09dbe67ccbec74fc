"""Checking pipelines on generated programs, in processes that a bad pass may hang or end."""

import itertools
import multiprocessing
import random
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from stagewise.compiler import check, read
from stagewise.compiler.recipe import Recipe
from stagewise.testing.writers import INPUT, write_program
from stagewise.tools.checking.patience import PATIENCE
from stagewise.tools.checking.verdict import Status

SIZES = (2, 4, 8, 12, 16, 24)
AHEAD = 4  # cases that wait for each worker
GRACE = 30  # seconds beyond the patience, after which a silent worker is given up


class Case(NamedTuple):
    """What decides a program, and the pipeline for it."""

    recipe: Recipe
    language: str
    seed: int
    size: int
    patience: float = PATIENCE

    @property
    def arguments(self) -> tuple[str, int, int, bool]:
        return self.language, self.seed, self.size, self.recipe.config.arithmetic == "trap16"

    @property
    def text(self) -> str:
        return write_program(*self.arguments)


class Result(NamedTuple):
    case: Case
    status: Status | None  # None if its process hung or died
    reason: str
    changed: tuple[str, ...] = ()


def cases(
    recipe: Recipe, seed: int, languages: Sequence[str], patience: float = PATIENCE
) -> Iterator[Case]:
    rng = random.Random(seed)
    for language in itertools.cycle(languages):
        yield Case(recipe, language, rng.getrandbits(64), rng.choice(SIZES), patience)


def results(todo: Iterable[Case], jobs: int) -> Generator[Result, None, None]:
    """In the order of `todo`, up to the first lost process. Closing it ends the workers."""
    with ExitStack() as stack:
        workers = [stack.enter_context(_Worker(_examine)) for _ in range(jobs)]
        assigned = zip(todo, itertools.cycle(workers))
        waiting: deque[tuple[Case, _Worker]] = deque()
        while True:
            for case, worker in itertools.islice(assigned, AHEAD * jobs - len(waiting)):
                worker.send(case)
                waiting.append((case, worker))
            if not waiting:
                return
            case, worker = waiting.popleft()
            try:
                yield worker.receive(GRACE + 2 * case.patience)
            except _Lost as lost:
                stack.close()
                yield Result(case, None, f"{_culprit(case)} {lost}")
                return


def _culprit(case: Case) -> str:
    """Compile the program again, and see which pass is the last to begin."""
    name = None
    with _Worker(_announce) as worker, suppress(_Lost):
        worker.send(case)
        while name := worker.receive(case.patience + (1 if name else GRACE)):
            pass
    return name or "the check"


_built = cache(Recipe.build)


def _examine(case: Case) -> Iterator[Result]:
    program = read(case.text, case.language)
    verdict = check(program, _built(case.recipe), INPUT, patience=case.patience)
    yield Result(case, verdict.status, verdict.reason, verdict.changed)


def _announce(case: Case) -> Iterator[str | None]:
    passes = _built(case.recipe)
    steps = passes.steps(read(case.text, case.language))
    for each in passes:
        yield each.name
        next(steps)
    yield None


class _Lost(Exception):
    """What became of a worker."""


class _Worker:
    """A process that sends back all that `task` yields for each case."""

    def __init__(self, task: Callable[[Case], Iterable[Any]]) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(task, far_end), daemon=True)
        self.process.start()
        far_end.close()

    def __enter__(self) -> "_Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()

    def send(self, case: Case) -> None:
        with suppress(ConnectionError):  # `receive` tells of it, in its turn
            self.pipe.send(case)

    def receive(self, seconds: float) -> Any:
        try:
            if not self.pipe.poll(seconds):
                raise _Lost(f"hung for {seconds:g} seconds")
            answer = self.pipe.recv()
        except (EOFError, ConnectionError):
            self.process.join(seconds)
            code = self.process.exitcode or 0
            how = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise _Lost(f"ended its process, with {how}") from None
        if isinstance(answer, Exception):
            raise answer
        return answer


def _serve(task: Callable[[Case], Iterable[Any]], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent deals with it
    with suppress(EOFError, ConnectionError):
        while case := pipe.recv():
            try:
                for answer in task(case):
                    pipe.send(answer)
            except Exception as error:
                pipe.send(RuntimeError(f"{type(error).__name__}: {error}, for {case}"))
