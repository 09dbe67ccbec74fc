"""The report of a study with a sweep, wrong rows, and plugins in named configurations."""

import contextlib
import re
import statistics
from xml.etree import ElementTree

import pytest

from stagewise.experiment import read_results
from tests.cli.command import stagewise
from tests.tools.experiment.studies import PLUGIN, PROGRAMS, plugin, section

LONG = 'for i := 1 to 500 do print "the same line\\n"; print 4711'
STUDY = """\
programs = "programs"
out = "out"
level = 1
plugins = "mine.py"
set.meddle.by = [1, 2, 3]
set.rotate-loops.largest_test = [0, 100]
[configurations]
"with <i>theirs" = { plugins = "theirs.py" }
slow = { level = 0, plugins = [] }
"""
SWEPT = [f"meddle.by={by} rotate-loops.largest_test={n}" for by in (1, 2, 3) for n in (0, 100)]


def studied(folder, text):
    pytest.importorskip("matplotlib")
    (folder / "study.toml").write_text(text)
    with contextlib.chdir(folder):
        result = stagewise("experiment", "study.toml")
    assert result.code == 0 and "failed" not in result.err, result.err
    return folder / "out"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """`meddle.by=2` spoils long.toy. The pass of theirs.py is not optional."""
    folder = tmp_path_factory.mktemp("comparisons")
    (folder / "programs").mkdir()
    for name, text in {"count.toy": PROGRAMS["count.toy"], "long.toy": LONG}.items():
        (folder / "programs" / name).write_text(text)
    (folder / "programs/down.toy").write_text("x := 9; while x > 0 do x := x - 1; print x")
    plugin(folder, "return s.Const(4712 if by == 2 else 4711)")
    theirs = PLUGIN.format(action='return s.Binary("+", s.Const(4710), s.Const(1))')
    (folder / "theirs.py").write_text(theirs.replace("meddle", "split").replace("True", "False"))
    return studied(folder, STUDY)


def marks(svg):
    """The colour and height of each mark of a configuration, in the first panel."""
    panel = ElementTree.fromstring(svg).find(".//*[@id='axes_1']")
    groups = [each for each in panel.iter() if each.get("id", "").startswith("PathCollection")]
    return [
        (fill[1], mark.get("y") or mark.get("d").split()[2])
        for group in groups
        for mark in group.iter()
        if (fill := re.match(r"fill: (#\w+)", mark.get("style", "")))
    ]


def colours(page):
    lines = section(page, "Summary").locator("tbody tr").all()
    return {
        line.locator("td").first.evaluate("td => td.firstChild.data"): (
            line.locator("circle[style]").get_attribute("style").removeprefix("fill: ")
        )
        for line in lines
    }


def test_every_point_of_a_curve_averages_the_same_programs(page, out):
    rows = {(r["program"], r["configuration"]): r for r in read_results(out / "results.csv")}

    def mean(name):
        kept = "count.toy", "down.toy"
        return statistics.geometric_mean(rows[each, name]["instructions"] for each in kept)

    heights = dict(marks((out / "sweep-meddle.by.svg").read_text()))
    assert len({mean(name) for name in SWEPT}) == 2  # `by` changes nothing in those programs
    for names in SWEPT[::2], SWEPT[1::2]:
        assert len({heights[colours(page)[name]] for name in names}) == 1
    assert len(set(heights.values())) == 2


def test_a_sweep_says_which_programs_it_leaves_out_and_why(page):
    text = section(page, "Sweep of meddle.by").inner_text()
    assert f"the same 2 programs. Left out: long.toy (wrong under {SWEPT[2]})." in text
    assert (
        "the same 2 of 3 programs"
        in section(page, "Sweep of meddle.by").locator("svg").inner_html()
    )


def test_a_value_at_which_nothing_runs_costs_only_its_own_point(folder):
    plugin(folder, "return s.Const(4711 // by * by)")
    text = (
        'programs = "programs/sum.toy"\nout = "out"\nplugins = "mine.py"\nset.meddle.by = [0, 1, 7]'
    )
    out = studied(folder, text)
    about = "the same 1 program. No program could be measured under meddle.by=0."
    assert about in (out / "report.html").read_text()
    assert len(marks((out / "sweep-meddle.by.svg").read_text())) == 2


def test_a_wrong_row_shows_where_a_long_output_first_differs(page):
    message = section(page, "Faults").locator("td").all_inner_texts()[4]
    assert message == "stdout, line 501, column 4: expected '4711', not '4712'"


def test_a_configuration_has_one_colour_of_its_own_in_the_page_and_every_plot(page, out):
    own = colours(page)
    drawn = {plot.stem: [c for c, _ in marks(plot.read_text())] for plot in out.glob("*.svg")}
    assert len(set(own.values())) == len(own) == 9
    assert drawn["means"] == list(own.values())
    assert drawn["sweep-meddle.by"] == [own[name] for name in SWEPT[::2] + SWEPT[1::2]]
    assert drawn["sweep-rotate-loops.largest_test"] == [own[name] for name in SWEPT]


def test_the_page_and_the_plot_of_means_go_from_best_to_worst(page, out):
    cells = section(page, "Summary").locator("tbody td:nth-child(2)").all_inner_texts()
    assert cells == sorted(cells, key=float) and cells[0] != cells[-1]
    assert re.findall(r">(\d\.\d{3})</text>", (out / "means.svg").read_text())[-9:] == cells


def test_the_plugin_pass_of_a_named_configuration_is_counted(page, out):
    fires = section(page, "Where each pass fires")
    assert fires.get_by_title("split in with <i>theirs, long.toy").inner_text() == "1"
    assert fires.get_by_title("split in with <i>theirs, down.toy").inner_text() == ""
    assert fires.get_by_title("meddle, long.toy").count() == 1
    assert fires.locator("i").count() == 0
    assert "split in with &lt;i&gt;theirs" in (out / "firing.svg").read_text()
