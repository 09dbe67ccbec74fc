"""A row for each program and pipeline: from the store if it is there, and else from a worker."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from stagewise.framework import Pipeline
from stagewise.tools.errors import StudyError, install_hint
from stagewise.tools.experiment.measuring.fingerprints import fingerprint
from stagewise.tools.experiment.measuring.pool import Job, Pool
from stagewise.tools.experiment.measuring.store import Store
from stagewise.tools.experiment.measuring.subject import Row, Subject
from stagewise.tools.experiment.measuring.timing import time_columns
from stagewise.tools.workers.origins import versions
from stagewise.tools.workers.serialising import by_value

if TYPE_CHECKING:
    from stagewise.tools.experiment.measuring.cluster import Cluster

Progress = Callable[[int, int], object]

SECONDS = 60.0


class _Batch:
    """Programs and pipelines, known by their digests so that equal ones are measured once."""

    def __init__(
        self,
        subjects: Mapping[str, Subject],
        pipelines: Mapping[str, Pipeline],
        versions: Mapping[str, str],
    ) -> None:
        self.programs = {name: fingerprint((versions, x))[:20] for name, x in subjects.items()}
        self.chains = {
            name: fingerprint((each, each[-1].target.interpreter if len(each) else None))[:20]
            for name, each in pipelines.items()
        }
        self._subjects, self._pipelines = subjects, pipelines

    def sent(self, program: str, *chains: str) -> tuple[bytes, tuple[bytes, ...]]:
        return self._pickles[program], tuple(self._pickles[each] for each in chains)

    @cached_property
    def _pickles(self) -> dict[str, bytes]:
        pickles = *by_value(self._subjects.values()), *by_value(self._pipelines.values())
        return dict(zip([*self.programs.values(), *self.chains.values()], pickles, strict=True))


class Bench:
    """The store of finished rows and the workers, which serve every batch of a study."""

    def __init__(
        self,
        store: Store,
        seconds: float,
        jobs: int,
        scheduler: str | None,
        libraries: Sequence[str],
    ) -> None:
        self.versions = versions(libraries)
        self.measured: set[tuple[str, str]] = set()  # the rows that the store could not give
        self._store, self._seconds = store, seconds
        kept = ((entry, entry.partition(" ")[0], store.get(entry)) for entry in store)
        self._kept = {key: row for entry, key, row in kept if entry == _sealed(key, row)}
        self._workers = _cluster(scheduler, libraries, self.versions) if scheduler else Pool(jobs)

    def rows(
        self,
        subjects: Mapping[str, Subject],
        pipelines: Mapping[str, Pipeline],
        repeats: int = 0,
        counted: Progress | None = None,
        timed: Progress | None = None,
    ) -> list[Row]:
        """A row for each subject under each pipeline.

        `counted` is called as rows are finished, and then `timed` as programs are timed.
        """
        batch = _Batch(subjects, pipelines, self.versions)
        programs, chains = batch.programs, batch.chains
        work = {p + c: (p, c) for p in programs.values() for c in chains.values()}
        done = self._done(batch, work, counted)
        found = {pair: done[key] for key, pair in work.items()}
        if repeats:
            self._time(batch, found, repeats, timed)
        return [
            {"program": p, "configuration": c, **found[programs[p], chains[c]]}
            for p in programs
            for c in chains
        ]

    def close(self) -> None:
        self._workers.close()

    def _time(
        self, batch: _Batch, rows: dict[tuple[str, str], Row], rounds: int, timed: Progress | None
    ) -> None:
        """Add the times to each row that is ok. One sitting times a program under all pipelines.

        A sitting is stored whole, so that times from two sittings are never compared. If a pipeline
        fails in a sitting, the failure becomes its row, and the others are timed again.
        """
        waiting, chains = [*batch.programs.values()], sorted({*batch.chains.values()})
        while waiting:
            right = {p: [c for c in chains if rows[p, c]["status"] == "ok"] for p in waiting}
            work = {p + fingerprint((rounds, ok))[:20]: (p, *ok) for p, ok in right.items() if ok}
            waiting = []
            for key, sitting in self._done(batch, work, timed, rounds).items():
                program, *sat = work[key]
                if sitting["status"] == "ok":
                    for chain, times in zip(sat, sitting["times"], strict=True):
                        rows[program, chain] = rows[program, chain] | time_columns(times)
                else:
                    for chain in [sat[sitting.pop("at")]] if "at" in sitting else sat:
                        rows[program, chain] = sitting
                    waiting.append(program)

    def _done(
        self,
        batch: _Batch,
        work: Mapping[str, tuple[str, ...]],
        progress: Progress | None,
        rounds: int = 0,
    ) -> dict[str, Row]:
        """A row for each key of `work`, whose values are digests: a program, then pipelines."""
        found = {key: self._kept[key] for key in work if key in self._kept}
        jobs = {
            key: Job(*batch.sent(*digests), self._seconds, rounds, seed=key)
            for key, digests in work.items()
            if key not in found
        }
        for key, row in self._workers.rows(jobs) if jobs else ():
            found[key], (program, *chains) = row, work[key]
            self.measured.update((program, chain) for chain in chains)
            # A row is not stored if its worker hung or died, if it met an error, or if it ends a
            # sitting early, since the next attempt may succeed.
            if not row.pop("lost", False) and row["status"] != "error" and "at" not in row:
                self._kept[key] = row
                self._store.add(_sealed(key, row), row)
            if progress:
                progress(len(found), len(work))
        return found


def _sealed(key: str, row: Row) -> str:
    """The name under which a row is stored. It ends in a checksum, so that damage is noticed."""
    return f"{key} {hashlib.sha256(json.dumps([key, row]).encode()).hexdigest()[:16]}"


def _cluster(address: str, libraries: Sequence[str], versions: Mapping[str, str]) -> "Cluster":
    try:
        from stagewise.tools.experiment.measuring.cluster import Cluster
    except ImportError:
        raise StudyError(f"a cluster needs Dask: {install_hint('cluster')}") from None
    return Cluster(address, libraries, versions)
