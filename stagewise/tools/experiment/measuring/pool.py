"""Workers on this machine."""

import functools
import pickle
import queue
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple

from stagewise.tools.errors import Refusal
from stagewise.tools.experiment.measuring.subject import Row
from stagewise.tools.experiment.measuring.timing import sitting
from stagewise.tools.workers.worker import Hung, Lost, Worker

START_SECONDS = 120  # A worker may take this long to start, which no row is charged for.


class Job(NamedTuple):
    """Work for one worker: the row of one pipeline, or with `rounds` the timing of several."""

    subject: bytes
    pipelines: tuple[bytes, ...]
    seconds: float  # for each step: a pass, a run, or the search for the pass to blame
    rounds: int = 0
    seed: str = ""


class Pool:
    """A worker starts when it is first needed, and is replaced when it dies or hangs."""

    def __init__(self, size: int) -> None:
        self._workers: dict[int, Worker] = {}
        self._idle: queue.LifoQueue[int] = queue.LifoQueue()
        for place in range(size):
            self._idle.put(place)
        self._threads = ThreadPoolExecutor(size)

    def measure(self, job: Job) -> Row:
        place = self._idle.get()
        try:
            worker = self._workers.get(place)
            if not (worker and worker.is_alive):
                if worker:
                    worker.close()
                worker = self._workers[place] = Worker(_rows)
            return _last_row(worker, job)
        finally:
            self._idle.put(place)

    def rows(self, jobs: Mapping[str, Job]) -> Iterator[tuple[str, Row]]:
        """Each job's key and row, as it is finished."""
        keys = {self._threads.submit(self.measure, job): key for key, job in jobs.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in [*self._workers.values()]:
            worker.close()


def _last_row(worker: Worker, job: Job) -> Row:
    """A row that the worker did not live to finish is marked `lost`."""
    row: Row = {"message": "starting"}
    worker.send(job)
    try:
        for reply in worker.replies(max(job.seconds, START_SECONDS), then=job.seconds):
            row = reply
        return row
    except Refusal as error:
        return {"status": "error", "message": str(error)}
    except Hung:
        status, cause = "timeout", f"no progress in {job.seconds:g} seconds"
    except Lost:
        status, cause = "error", "the worker died"
    worker.close()
    if "status" not in row:
        row |= {"status": status, "message": f"{cause}, while {row['message']}"}
    return row | {"lost": True}


# Unpickled objects are cached, so that a subject keeps the runs that it remembers.
_loaded = functools.lru_cache(256)(pickle.loads)


def _rows(job: Job) -> Iterator[Row]:
    subject, pipelines = _loaded(job.subject), [*map(_loaded, job.pipelines)]
    if job.rounds:
        return sitting(subject, pipelines, job.rounds, job.seed)
    rows: Iterator[Row] = subject.rows(*pipelines)
    return rows
