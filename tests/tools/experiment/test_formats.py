"""The files in `fixtures` are of format 1. They never change, and must always open."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from stagewise.experiment import read_results
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.store import Store
from tests.tools.experiment.studies import plugin, study

NAMES = ["O1", "rotate-loops.largest_test=0", "rotate-loops.largest_test=50", "order 1", "bare"]


@pytest.fixture
def old(folder):
    return shutil.copytree(Path(__file__).parent / "fixtures", folder / "old")


@pytest.mark.parametrize("name", ["study.toml", "out/manifest.json"])
def test_an_old_study_runs_into_its_old_folder(old, no_plots, name):
    rows, _ = study(old / name, out=old / "out")
    assert [row["configuration"] for row in rows] == NAMES


def test_old_results_and_an_old_store_open(old):
    rows, store = read_results(old / "out/results.csv"), Store(old / "out/rows.jsonl")
    assert [row["configuration"] for row in rows] == NAMES
    assert {row["instructions"] for row in rows} == {store.get(k)["instructions"] for k in store}


def test_results_of_a_later_format_are_refused(folder):
    (folder / "results.csv").write_text("program,format\np,2\n")
    with pytest.raises(StudyError, match="has format 2"):
        read_results("results.csv")


def test_the_manifest_has_the_digests_of_what_was_measured(folder, no_plots):
    source, stdin = folder / "programs/sum.toy", folder / "programs/sum.in"
    stdin.write_text("1")
    digests = [hashlib.sha256(each.read_bytes()).hexdigest() for each in (source, stdin)]
    edit = f"open({str(source)!r}, 'w').close(); os.truncate({str(stdin)!r}, 0)"
    study(source, "--target", "vm", "--plugin", plugin(folder, edit))
    recorded = json.loads((folder / "out/manifest.json").read_text())["programs"]["sum.toy"]
    assert (source.read_text(), [*recorded.values()]) == ("", digests)
