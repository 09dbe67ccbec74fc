import contextlib
import json
import subprocess
import sys
import time

import pytest

from tests.cli.command import stagewise, started
from tests.tools.experiment.studies import counts, faults, plugin, study

pytestmark = pytest.mark.usefixtures("no_plots")


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """A cluster on loopback, in a folder from which it cannot import a plugin."""
    pytest.importorskip("distributed")
    home = tmp_path_factory.mktemp("cluster")
    common = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    common += ["--scheduler-file", "scheduler.json"]
    worker = ["worker", "--nthreads", "1", "--no-nanny"]
    with contextlib.ExitStack() as stack:
        for words in (["scheduler", "--port", "0"], worker, worker):
            command = [sys.executable, "-m", "dask", *words, *common]
            process = subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
        file = home / "scheduler.json"
        until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"]


@pytest.fixture(params=["local", "dask"])
def workers(request):
    return ["--scheduler", request.getfixturevalue("scheduler")] if request.param == "dask" else []


@pytest.fixture
def words(folder):
    """A study whose plugin has a production of its own, and imports its neighbour."""
    (folder / "plugins").mkdir()
    (folder / "plugins/padding.py").write_text(
        "from stagewise.languages import syntax as s\n"
        "class Padded(s.Expr): value: int\n"
        "def padded(e, n): return s.Binary('+', padded(e, n - 1), s.Const(0)) if n else e\n"
    )
    (folder / "plugins/pad.py").write_text(
        "from padding import Padded, padded, s\n"
        "from stagewise import rewrite\n"
        "from stagewise.languages.core import Core\n"
        "Marked = Core.extend('Marked', add=[Padded])\n"
        "@rewrite(Core, Marked)\n"
        "def mark(e: s.Const): return Padded(e.value)\n"
        "@rewrite(Marked, Core)\n"
        "def pad(e: Padded, *, n: int = 1): return padded(s.Const(e.value), n)\n"
        "def plugin(pipeline, config):\n"
        "    pipeline = pipeline.insert_before('lower-conditional-values', pad)\n"
        "    return pipeline.insert_before('distribute', mark)\n"
    )
    yield "programs", "-O1", "--plugin", "plugins/pad.py", "--set", "pad.n=2,3", "--orders", "2"
    sys.modules.pop("padding", None)


def test_counts_are_equal_with_one_job_two_jobs_and_dask(words, scheduler):
    words = *words, "--search", "--budget", "3"
    one, _ = study(*words, out="one")
    assert len(one) == 21 and not faults(one) and one[2]["instructions"] < one[3]["instructions"]
    assert counts(study(*words, "--jobs", "2", out="two")[0]) == counts(one)
    assert counts(study(*words, "--scheduler", scheduler, out="dask")[0]) == counts(one)


def test_after_a_kill_only_what_is_left_is_measured(folder):
    stall = "open('stalled', 'w').close(); time.sleep(600 * os.path.exists('stall'))"
    words = "programs", "-O1", "--plugin", plugin(folder, stall)
    (folder / "stall").touch()
    with started("experiment", *words, "--out", "out") as process:
        until((folder / "stalled").exists)
        until(lambda: (folder / "out/rows.jsonl").read_text().count("\n") == 6)
        process.kill()
        process.communicate(timeout=60)  # which ends only when the stalled worker has ended too
    (folder / "stall").unlink()
    rows, measured = study(*words)
    assert measured == 1 and counts(rows) == counts(study(*words, out="unbroken")[0])


def test_a_worker_that_dies_or_hangs_costs_its_row_alone(folder, workers):
    trouble = plugin(folder, "by == 2 and os._exit(1); by == 3 and time.sleep(600)")
    words = "programs/sum.toy", "-O1", "--plugin", trouble, "--set", "meddle.by=2,3,4"
    rows, _ = study(*words, "--seconds", "5", *workers)
    assert faults(rows) == [("sum.toy", "error", "meddle"), ("sum.toy", "timeout", "meddle")]
    assert [row["status"] for row in rows] == ["ok", "error", "timeout", "ok"]
    assert (folder / "out/rows.jsonl").read_text().count('"status"') == 2


def test_a_cluster_with_another_stagewise_is_refused(folder, scheduler, monkeypatch):
    monkeypatch.setattr(
        "stagewise.tools.experiment.measuring.rows.versions", lambda _: {"source": "other"}
    )
    code, _, err = stagewise("experiment", "programs", "--out", "out", "--scheduler", scheduler)
    assert code == 1 and "install the same stagewise on both" in err


def test_the_loss_of_one_of_dasks_own_workers_costs_no_row(folder, scheduler):
    once = repr(str(folder / "killed"))
    kill = f"os.path.exists({once}) or (os.mkdir({once}), os.kill(os.getppid(), 9), time.sleep(9))"
    rows, _ = study("programs", "-O1", "--plugin", plugin(folder, kill), "--scheduler", scheduler)
    assert (folder / "killed").exists() and len(rows) == 6 and not faults(rows)
