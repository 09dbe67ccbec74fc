"""A whole study: from what it asks for to the files in its folder."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from operator import eq
from pathlib import Path

from stagewise.framework import FrozenMap, Pipeline
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.programs import files_in
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.compiled import Compiled, load_program, program_files
from stagewise.tools.experiment.measuring.results import arranged
from stagewise.tools.experiment.measuring.rows import Bench
from stagewise.tools.experiment.measuring.store import Store
from stagewise.tools.experiment.measuring.subject import Method
from stagewise.tools.experiment.measuring.timing import TIME, column_of
from stagewise.tools.experiment.planning.plan import SEARCHED, Plan, plan_of
from stagewise.tools.experiment.planning.search import search
from stagewise.tools.experiment.planning.study import Study
from stagewise.tools.experiment.reporting import outputs, reach
from stagewise.tools.experiment.reporting.findings import Findings
from stagewise.tools.experiment.reporting.folder import claimed
from stagewise.tools.experiment.reporting.manifest import digests_of


def conduct(
    study: Study,
    prog: str = "",
    given: Mapping[str, Pipeline] = FrozenMap(),
    progress: Callable[[str, int, int], object] = lambda what, done, total: None,
) -> tuple[Findings, list[str]]:
    """Run a study and write its files. The result is the findings, and messages to warn of.

    `prog` is how the user starts the command, for the report's line on repeating the study.
    """
    trunk, study = study.compiler, study.settled()
    if not (study.programs and study.out):
        no_folder = "a study needs a folder for its results; give --out DIR"
        raise StudyError(no_folder if study.programs else "the study names no program")
    programs, plan = program_files(study.compiler, study.programs), plan_of(study, given)
    with claimed(study.out):
        folder = outputs.folder_for(study, plan, study.out)
        findings = _measured(study, plan, programs, folder.path / outputs.STORE, progress)
        findings = replace(findings, again=prog and f"{prog} experiment manifest.json --out again")
        missing = [*outputs.write_files(findings, folder), *_left_out(trunk, study)]
    return findings, [*missing, *(f"warning: {each}" for each in reach.warnings(findings))]


def _measured(
    study: Study,
    plan: Plan,
    programs: dict[str, Path],
    store: Path,
    progress: Callable[[str, int, int], object],
) -> Findings:
    compiler, target = study.compiler, study.choices.get("target")
    method = Method(None, eq, compiler.metrics, study.steps)
    subjects, digests = {}, {}
    for name, path in programs.items():
        # A file is read once, so its digest is that of what is measured even if it is then edited.
        source, stdin = load_program(compiler, path, data := path.read_bytes())
        subjects[name] = Compiled(compiler, target, source, stdin, method)
        digests[name] = digests_of(data, stdin)
    counted, timed = partial(progress, "rows"), partial(progress, "programs timed")

    def tried(done: int) -> None:
        progress("pipelines tried", done, study.budget)

    found, workers = None, (study.seconds, study.jobs, study.scheduler)
    with closing(Bench(Store(store), *workers, compiler.libraries())) as bench:
        # The pipeline that a search finds must be timed in the same rounds as the others, so timing
        # waits until the search is over.
        repeats = 0 if study.search else study.repeats
        rows = bench.rows(subjects, plan.pipelines, repeats, counted, timed)
        new = len(bench.measured)
        if study.search:
            trial = partial(bench.rows, repeats=study.repeats if plan.metric == TIME else 0)
            start, column = plan.pipelines[plan.start], column_of(plan.metric)
            found = search(trial, subjects, start, column, study.budget, study.seed, tried)
            plan = replace(plan, pipelines=plan.pipelines | {SEARCHED: Pipeline(*found.order)})
            rows = bench.rows(subjects, plan.pipelines, study.repeats, timed=timed)
    rows = arranged(rows, plan.pipelines)
    return Findings(study, plan, programs, rows, new, bench.versions, found, digests)


def _left_out(trunk: Description, study: Study) -> Iterator[str]:
    """A message for each branch whose programs lie in the folders of a study of other languages."""
    if study.compiler.is_branch:
        return
    folders = [path for path in map(Path, study.programs) if path.is_dir()]
    for name, branch in trunk.branches.items():
        if any(files_in(folder, branch.suffixes()) for folder in folders):
            yield f"the {name} programs were left out, since they need a study of their own"
