"""Workers on a Dask cluster.

Each of Dask's workers keeps a `Pool`, so a row that crashes or hangs never takes Dask's own
process with it. If that process is lost all the same, Dask gives its rows to another.
"""

import uuid
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import distributed
from distributed import KilledWorker, WorkerPlugin, get_worker

from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.pool import Job, Pool
from stagewise.tools.experiment.measuring.subject import Row
from stagewise.tools.workers.origins import versions

CONNECT_SECONDS = 10
Client: Any = distributed.Client  # these two have no annotations
as_completed: Any = distributed.as_completed


class Cluster:
    def __init__(self, address: str, libraries: Sequence[str], versions: Mapping[str, str]) -> None:
        self._name, self._versions = f"stagewise-{uuid.uuid4().hex}", versions
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise StudyError(f"no Dask scheduler answers at {address}: {error}") from None
        try:
            self._client.register_plugin(_Pools(libraries), name=self._name)
        except Exception as error:
            self._client.close()
            raise StudyError(f"the cluster at {address} cannot load stagewise: {error}") from None

    def rows(self, jobs: Mapping[str, Job]) -> Iterator[tuple[str, Row]]:
        """Each job's key and row, as it is finished."""
        keys = {
            self._client.submit(
                _Task(self._name, self._versions, job), key=f"{self._name}-{key}"
            ): key
            for key, job in jobs.items()
        }
        for future in as_completed(keys, loop=self._client.loop):
            try:
                yield keys[future], future.result()
            except KilledWorker:
                yield keys[future], {"status": "error", "message": "the worker died", "lost": True}
            except StudyError:
                raise
            except Exception as error:
                raise StudyError(
                    f"the cluster failed, but finished rows are kept: {error}"
                ) from None

    def close(self) -> None:
        if self._client.status == "running":
            self._client.unregister_worker_plugin(self._name)
        self._client.close()


class _Pools(WorkerPlugin):
    def __init__(self, libraries: Sequence[str]) -> None:
        self.libraries = libraries

    def setup(self, worker: Any) -> None:
        self.pool, self.versions = Pool(worker.state.nthreads), versions(self.libraries)

    def teardown(self, worker: Any) -> None:
        self.pool.close()


class _Task:
    def __init__(self, plugin: str, versions: Mapping[str, str], job: Job) -> None:
        self.plugin, self.versions, self.job = plugin, versions, job

    def __call__(self) -> Row:
        worker: Any = get_worker()
        pools: _Pools = worker.plugins[self.plugin]
        if pools.versions != self.versions:
            raise StudyError(
                f"the Dask worker {worker.address} has {pools.versions}, but this machine has "
                f"{self.versions}: install the same stagewise on both"
            )
        return pools.pool.measure(self.job)
