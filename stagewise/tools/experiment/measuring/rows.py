"""A row for each program and pipeline: from the store if it is there, and else from a worker."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from stagewise.framework import Pipeline
from stagewise.tools.errors import StudyError, install_hint
from stagewise.tools.experiment.measuring.fingerprints import fingerprint
from stagewise.tools.experiment.measuring.pool import Job, Pool
from stagewise.tools.experiment.measuring.store import Store
from stagewise.tools.experiment.measuring.subject import Row, Subject
from stagewise.tools.workers.origins import versions
from stagewise.tools.workers.serialising import by_value

if TYPE_CHECKING:
    from stagewise.tools.experiment.measuring.cluster import Cluster

Progress = Callable[[int, int], object]

SECONDS = 60.0


class Bench:
    """The store and the workers, which outlast one batch of rows."""

    def __init__(
        self,
        store: Store,
        seconds: float,
        jobs: int,
        scheduler: str | None,
        progress: Progress | None,
        libraries: Sequence[str],
    ) -> None:
        self.versions = versions(libraries)
        self.measured = 0  # rows that were not in the store
        self._store, self._seconds, self._progress = store, seconds, progress
        kept = ((entry, entry.partition(" ")[0], store.get(entry)) for entry in store)
        self._kept = {key: row for entry, key, row in kept if entry == _sealed(key, row)}
        self._workers = _cluster(scheduler, libraries, self.versions) if scheduler else Pool(jobs)

    def rows(self, subjects: Mapping[str, Subject], pipelines: Mapping[str, Pipeline]) -> list[Row]:
        programs = {name: fingerprint((self.versions, each)) for name, each in subjects.items()}
        chains = {
            name: fingerprint((each, each[-1].target.interpreter if len(each) else None))
            for name, each in pipelines.items()
        }
        keys = {(p, c): programs[p][:20] + chains[c][:20] for p in programs for c in chains}
        found: dict[str, Any] = {key: self._kept.get(key) for key in keys.values()}
        if missing := {key: pair for pair, key in keys.items() if found[key] is None}:
            sent = dict(zip(subjects, by_value(subjects.values()), strict=True))
            passes = dict(zip(pipelines, by_value(pipelines.values()), strict=True))
            jobs = {key: Job(sent[p], passes[c], self._seconds) for key, (p, c) in missing.items()}
            for done, (key, row) in enumerate(self._workers.rows(jobs), 1):
                found[key] = row
                self.measured += 1
                # What the clock or the machine decided may go better next time.
                if not row.pop("lost", False) and row["status"] != "error":
                    self._kept[key] = row
                    self._store.add(_sealed(key, row), row)
                if self._progress:
                    self._progress(len(found) - len(jobs) + done, len(found))
        return [{"program": p, "configuration": c, **found[key]} for (p, c), key in keys.items()]

    def close(self) -> None:
        self._workers.close()


def _sealed(key: str, row: Row) -> str:
    """The name of a row in the store, which damage to the key or the row no longer fits."""
    return f"{key} {hashlib.sha256(json.dumps([key, row]).encode()).hexdigest()[:16]}"


def _cluster(address: str, libraries: Sequence[str], versions: Mapping[str, str]) -> "Cluster":
    try:
        from stagewise.tools.experiment.measuring.cluster import Cluster
    except ImportError:
        raise StudyError(f"a cluster needs Dask: {install_hint('cluster')}") from None
    return Cluster(address, libraries, versions)
