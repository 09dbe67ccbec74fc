"""A row for each program and pipeline: from the store if it is there, and else from a worker."""

import dataclasses
import hashlib
import json
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any

from stagewise import Node, Pass, Pipeline
from stagewise.experiment.errors import StudyError, install_hint
from stagewise.experiment.fingerprints import fingerprint
from stagewise.experiment.origins import versions
from stagewise.experiment.parcels import pack
from stagewise.experiment.pool import Pool
from stagewise.experiment.results import TEXTS, arranged
from stagewise.experiment.store import Store
from stagewise.experiment.subject import Method, Metric, Row, Subject
from stagewise.experiment.worker import Job
from stagewise.files import StrPath
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.checking.law import as_pipeline

if TYPE_CHECKING:
    from stagewise.experiment.cluster import Cluster

Programs = StrPath | Iterable[StrPath] | Mapping[str, Node | tuple[Any, ...] | StrPath]
Progress = Callable[[int, int], object]

SECONDS = 60.0


def measure(
    programs: Programs,
    pipelines: Mapping[str, Pipeline | Pass],
    *,
    interpreter: Interpreter | None = None,
    metrics: Mapping[str, Metric] | None = None,
    same: Callable[[Any, Any], bool] = operator.eq,
    steps: int | None = None,
    seconds: float = SECONDS,
    repeats: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    store: StrPath | None = None,
    progress: Progress | None = None,
) -> list[dict[str, Any]]:
    """A row for each program under each pipeline. All rows have the same keys.

    `programs` is files and folders, or a mapping from names to a file, a tree, or a tuple of a
    tree and its interpreter's other arguments. `interpreter` stands in for every stage's own.
    Each of `metrics` is a function of a pipeline's output and its result. `store` is a file that
    keeps finished rows, and `progress` is told how many rows are done out of how many.
    """
    if not isinstance(pipelines, Mapping):
        raise TypeError('give each pipeline a name, as in {"O2": pipeline("vm")}')
    chains = {name: _run_by(interpreter, as_pipeline(each)) for name, each in pipelines.items()}
    if taken := [name for name in metrics or () if name in TEXTS]:
        raise ValueError(f"a metric cannot be called {taken[0]!r}")
    own = (passes[0].source.interpreter for passes in chains.values() if len(passes))
    definition = interpreter or next(filter(None, own), None)
    method = Method(definition, same, dict(metrics or {}), steps, repeats)
    with closing(Bench(Store(store), seconds, jobs, scheduler, progress)) as bench:
        return arranged(bench.rows(subjects_of(programs, method), chains), chains)


def subjects_of(programs: Programs, method: Method) -> dict[str, Subject]:
    if not isinstance(programs, Mapping):
        from stagewise.experiment.compiled import program_files

        paths = [programs] if isinstance(programs, str | os.PathLike) else [*programs]
        if any(isinstance(each, Node) for each in paths):
            raise TypeError('give each tree a name, as in {"first": tree}')
        programs = program_files(paths)
    return {name: _subject(program, method) for name, program in programs.items()}


def _subject(program: Any, method: Method) -> Subject:
    tree, *inputs = program if isinstance(program, tuple) else (program,)
    if isinstance(tree, Node) and not type(tree).__module__.startswith("stagewise.languages."):
        if method.definition is None:
            raise ValueError("the first stage has no interpreter: give one as interpreter=")
        return Subject(tree, tuple(inputs), method)
    from stagewise.experiment.compiled import Compiled, load_program

    tree, stdin = (tree, "") if isinstance(tree, Node) else load_program(tree)
    return Compiled(tree, tuple(inputs or [stdin]), method._replace(definition=None))


def _run_by(interpreter: Interpreter | None, passes: Pipeline) -> Pipeline:
    if interpreter is None:
        return passes
    return Pipeline._part(
        dataclasses.replace(
            each,
            source=each.source.extend(each.source.name, interpreter=interpreter),
            target=each.target.extend(each.target.name, interpreter=interpreter),
        )
        for each in passes
    )


class Bench:
    """The store and the workers, which outlast one batch of rows."""

    def __init__(
        self,
        store: Store,
        seconds: float,
        jobs: int,
        scheduler: str | None,
        progress: Progress | None,
    ) -> None:
        self.versions = versions()
        self.measured = 0  # rows that were not in the store
        self._store, self._seconds, self._progress = store, seconds, progress
        kept = ((entry, entry.partition(" ")[0], store.get(entry)) for entry in store)
        self._kept = {key: row for entry, key, row in kept if entry == _sealed(key, row)}
        self._workers = _cluster(scheduler, self.versions) if scheduler else Pool(jobs)

    def rows(self, subjects: Mapping[str, Subject], pipelines: Mapping[str, Pipeline]) -> list[Row]:
        programs = {name: fingerprint((self.versions, each)) for name, each in subjects.items()}
        chains = {
            name: fingerprint((each, each[-1].target.interpreter if len(each) else None))
            for name, each in pipelines.items()
        }
        keys = {(p, c): programs[p][:20] + chains[c][:20] for p in programs for c in chains}
        found: dict[str, Any] = {key: self._kept.get(key) for key in keys.values()}
        if missing := {key: pair for pair, key in keys.items() if found[key] is None}:
            packed = dict(zip(subjects, pack(subjects.values()), strict=True))
            passes = dict(zip(pipelines, pack(pipelines.values()), strict=True))
            jobs = {
                key: Job(packed[p], passes[c], self._seconds) for key, (p, c) in missing.items()
            }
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


def _cluster(address: str, versions: Mapping[str, str]) -> "Cluster":
    try:
        from stagewise.experiment.cluster import Cluster
    except ImportError:
        raise StudyError(f"a cluster needs Dask: {install_hint('cluster')}") from None
    return Cluster(address, versions)
