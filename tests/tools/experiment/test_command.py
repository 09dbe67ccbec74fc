import json
import sys

import pytest

from stagewise.experiment import read_results
from stagewise.tools.experiment.reporting.folder import claimed
from tests.cli.command import stagewise
from tests.tools.experiment.studies import counts, faults, plugin, study

pytestmark = pytest.mark.usefixtures("no_plots")


def test_the_levels_are_compared_unless_something_else_is_asked(folder):
    code, out, err = stagewise("experiment", "programs", "--out", "out")
    table = [line.split() for line in out.splitlines()[2:5]]
    assert code == 0 and [line[0] for line in table] == ["O0", "O1", "O2"]
    assert float(table[2][1]) <= float(table[1][1]) < float(table[0][1]) == 1
    assert "9 rows, 9 ok" in out
    assert "the plots need matplotlib" in err and "pip install '.[plots]'" in err
    written = {path.name for path in (folder / "out").iterdir()}
    assert {"results.csv", "manifest.json", "report.html", "table.tex"} <= written


def test_only_a_changed_program_input_or_pass_is_measured_again(folder):
    words = "programs", "-O1", "--plugin", plugin(folder, "pass")
    assert [study(*words)[1] for _ in range(2)] == [6, 0]
    (folder / "programs/count.toy").write_text("print 1")
    (folder / "programs/echo.in").write_text("other")
    assert study(*words)[1] == 4
    plugin(folder, "return s.Const(3)")
    rows, measured = study(*words)
    assert (measured, faults(rows)) == (3, [("sum.toy", "wrong", "meddle")])


def test_a_program_that_cannot_be_read_costs_its_rows_alone(folder):
    (folder / "programs/bad.toy").write_text("x := 1;\nprint )")
    code, out, err = stagewise("experiment", "programs", "-O0", "--out", "out")
    assert code == 0 and "4 rows, 3 ok" in out and err.startswith("programs/bad.toy:2:7: ")
    assert stagewise("experiment", "programs/bad.toy", "-O0", "--out", "out").code == 1


def test_a_pass_that_raises_is_blamed_with_the_users_frames(folder):
    words = "programs/sum.toy", "--plugin", plugin(folder, "print('noise'); 1 / 0")
    rows, _ = study(*words)
    assert faults(rows) == [("sum.toy", "error", "meddle")]
    assert 'ZeroDivisionError: division by zero\n  File "mine.py", line 9' in rows[1]["message"]


def test_programs_of_one_name_are_told_apart_by_their_paths(folder):
    (folder / "programs/more").mkdir()
    (folder / "programs/more/sum.toy").write_text("print 1")
    rows, _ = study("programs", "programs/count.toy", "-O0")
    names = ["count.toy", "echo.c", "programs/more/sum.toy", "programs/sum.toy"]
    assert [row["program"] for row in rows] == names


PEEL = """\
from stagewise import rewrite
from stagewise.languages import syntax as s
from stagewise.languages.core import Core

@rewrite(Core, Core, optional=True, top_down=True)
def peel(statement: s.Assign, *, on: bool = False):
    match statement:
        case s.Assign(x, s.Binary("+", rest, s.Const(0))) if on:
            return s.Assign(x, rest)
    return statement

def plugin(pipeline, config):
    return pipeline.insert_before("lower-conditional-values", peel)
"""


def test_a_search_repeats_a_pass_and_prints_a_plugin_that_reproduces_the_gain(folder):
    (folder / "peel.py").write_text(PEEL)
    for n in range(3):
        (folder / f"{n}.toy").write_text(f"x := {n} + 0 + 0 + 0 + 0; print x")
    common = "0.toy", "1.toy", "2.toy", "-O0", "--plugin", "peel.py"
    words = *common, "--set", "peel.on=true", "--search", "--budget", "12", "--out", "out"
    first = stagewise("experiment", *words)
    assert (folder / "out/searched.py").read_text() in first.out
    assert "on the 2 programs searched on, and by \N{MINUS SIGN}" in first.out
    rows = read_results("out/results.csv")
    again, _ = study(*common, "--plugin", "out/searched.py")
    assert [row["instructions"] for row in again[1::2]] == [r["instructions"] for r in rows[2::3]]
    assert rows[2]["instructions"] == rows[1]["instructions"] - 6
    assert (folder / "out/searched.py").exists()
    refused = stagewise("experiment", *words, "--plugin", "out/searched.py")
    assert refused.code == 1 and "searched.py is an input" in refused.err


@pytest.mark.parametrize("name", ["results.csv", "report.html", "means.pdf", "rows.jsonl"])
def test_a_file_that_is_not_ours_is_never_replaced(folder, name):
    (folder / name).write_text("mine\n")
    code, _, err = stagewise("experiment", "programs", "--out", ".")
    assert code == 1 and name in err and (folder / name).read_text() == "mine\n"


def test_a_file_of_ours_is_the_users_once_it_is_edited(folder):
    study("programs/sum.toy", "-O0")
    (folder / "out/notes.txt").write_text("mine")
    study("programs/count.toy", "-O0")
    (folder / "out/table.tex").write_text("polished")
    code, _, err = stagewise("experiment", "programs", "--out", "out")
    assert code == 1 and "table.tex is not as stagewise wrote it" in err
    assert [(folder / "out" / n).read_text() for n in ("notes.txt", "table.tex")] == [
        "mine",
        "polished",
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent.toy"], "absent.toy: No such file"),
        (["programs/echo.in"], "programs/echo.in is no program"),
        (["programs", "--baseline", "O3"], "there is no configuration 'O3'"),
        (["programs", "--set", "fold"], "PASS.OPTION=VALUE"),
        (["programs", "--set", "flod.x=1,2"], "did you mean 'fold'?"),
        (["programs", "--target", "wasm", "--metric", "jumps"], "wasm does not count jumps"),
        (["programs", "--metric", "run_seconds"], "--repeats"),
        (["programs/sum.toy", "--search"], "a search needs two programs"),
    ],
)
def test_a_study_that_cannot_run_says_why(folder, words, message):
    code, _, err = stagewise("experiment", *words, "--out", "out")
    assert code == 1 and err.startswith("stagewise: ") and message in err


def test_a_cluster_without_dask_says_how_to_install_it(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "stagewise.tools.experiment.measuring.cluster", raising=False)
    code, _, err = stagewise("experiment", "programs", "--out", "out", "--scheduler", "unused")
    assert code == 1 and "pip install '.[cluster]'" in err


def test_a_name_that_the_user_had_before_the_first_study_costs_only_that_table(folder):
    (folder / "benchmarks.md").write_text("mine\n")
    for _ in range(2):
        code, _, err = stagewise("experiment", "programs/sum.toy", "-O0", "--out", ".")
        assert code == 0 and "benchmarks.md is not stagewise's, so it is left alone" in err
    assert (folder / "benchmarks.md").read_text() == "mine\n"
    (folder / "benchmarks.tex").write_text("polished")
    code, _, err = stagewise("experiment", "programs/sum.toy", "-O0", "--out", ".")
    assert code == 1 and "benchmarks.tex is not as stagewise wrote it" in err


@pytest.mark.parametrize(
    "damage",
    [
        lambda key, row, other: [key, row | {"instructions": 1}],
        lambda key, row, other: [key, {"status": "ok"}],
        lambda key, row, other: [key, other],
        lambda key, row, other: [key.split()[0], row],
        lambda key, row, other: [key, 7],
        lambda key, row, other: [7, row],
    ],
)
def test_a_damaged_row_alone_is_measured_again(folder, damage):
    before, _ = study("programs/sum.toy", "-O1")
    header, first, second = (folder / "out/rows.jsonl").read_text().splitlines()
    first = json.dumps(damage(*json.loads(first), json.loads(second)[1]))
    (folder / "out/rows.jsonl").write_text(f"{header}\n{first}\n{second}\n")
    after, measured = study("programs/sum.toy", "-O1")
    assert (counts(after), measured) == (counts(before), 1)


def test_a_folder_takes_one_study_at_a_time(folder):
    with claimed("out"):
        code, _, err = stagewise("experiment", "programs/sum.toy", "--out", "programs/../out")
    assert code == 1 and "another study is writing" in err and not [*(folder / "out").iterdir()]
    assert study("programs/sum.toy", "-O0")[1] == 1


def test_a_filter_whose_name_starts_with_a_digit_is_not_taken_for_a_line(folder):
    (folder / "p.bril").write_text("@main { nop; }")
    (folder / "2nd.py").write_text("raise SystemExit(3)")
    result = stagewise("experiment", "p.bril", "--filter", f"{sys.executable} 2nd.py", "--out", "o")
    assert "p.bril: error (blame 2nd.py) under O0 +2nd.py: 2nd.py failed" in result.err
