"""Workers on this machine."""

import queue
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed

from stagewise.experiment.subject import Row
from stagewise.experiment.worker import Job, Worker


class Pool:
    """A worker's process starts when it is first needed."""

    def __init__(self, size: int) -> None:
        self._workers = [Worker() for _ in range(size)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def measure(self, job: Job) -> Row:
        worker = self._idle.get()
        try:
            return worker.measure(job)
        finally:
            self._idle.put(worker)

    def rows(self, jobs: Mapping[str, Job]) -> Iterator[tuple[str, Row]]:
        """Each job's key and row, as it is finished."""
        keys = {self._threads.submit(self.measure, job): key for key, job in jobs.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()
