import contextlib
import csv
from xml.etree import ElementTree

import pytest

from stagewise.experiment import read_results
from tests.cli.command import stagewise
from tests.tools.experiment.studies import PROGRAMS, plugin, section

NAMES = "=1+1.toy", "$\\x$<img src=x>.toy"
CONFIGURATION = "@<b>$\\bad{ & 5%_$"
STUDY = f"""\
programs = "."
out = "out"
level = 1
plugins = "mine.py"
ablate = true
orders = 2
search = true
budget = 2
set.meddle.by = [1, 2]
[configurations.'{CONFIGURATION}']
scheme = "naive"
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    pytest.importorskip("matplotlib")
    folder = tmp_path_factory.mktemp("report")
    script = "print \"</script><script>document.title = 'broken'</script>\"; "
    (folder / NAMES[0]).write_text(script + PROGRAMS["sum.toy"])
    (folder / NAMES[1]).write_text(PROGRAMS["count.toy"])
    plugin(folder, "return s.Const(4711 if by == 1 else 3)")
    (folder / "study.toml").write_text(STUDY)
    with contextlib.chdir(folder):
        result = stagewise("experiment", "study.toml")
    assert result.code == 0, result.err
    return folder / "out"


def test_names_and_output_stay_text_in_the_page(page):
    assert page.locator("script, img, section > p b, td b").count() == 0
    assert "</script><script>document.title" in section(page, "Faults").inner_text()
    assert CONFIGURATION in section(page, "Summary").inner_text()
    assert all(name in section(page, "Each program").inner_text() for name in NAMES)


def test_a_label_stays_text_in_a_figure_of_the_page():
    from stagewise.tools.experiment.reporting.plots import STYLE, _orders, _rendered, matplotlib

    with matplotlib.rc_context(STYLE):
        plot = _rendered("orders", _orders({"order 1": dict.fromkeys(NAMES, 2.0)}, "change"))
    assert set(NAMES) <= set(ElementTree.fromstring(plot.inline).itertext())


def test_the_heat_map_shows_what_the_rows_say(page, out):
    rows = {(r["program"], r["configuration"]): r for r in read_results(out / "results.csv")}
    with_it, without = (rows[NAMES[0], n]["instructions"] for n in ("O1 +mine", "without fold"))
    cell = section(page, "What each pass buys").get_by_title(f"fold, {NAMES[0]}")
    assert float(cell.inner_text()) == round(100 * (without / with_it - 1), 1) > 0


def test_a_wrong_row_is_shown_with_its_pass_and_counts_in_no_mean(page):
    cells = section(page, "Faults").locator("td").all_inner_texts()
    assert cells[:4] == [NAMES[0], "meddle.by=2", "wrong", "meddle"]
    line = section(page, "Summary").locator("tr", has_text="meddle.by=2")
    assert line.locator("td").all_inner_texts()[-2] == "1"


def test_the_page_has_the_explorers_colours_and_works_from_the_keyboard(page):
    background = "getComputedStyle(document.querySelector('nav')).backgroundColor"
    assert page.evaluate(background) == "rgb(245, 246, 248)"
    page.get_by_role("link", name="Sweep of meddle.by").press("Enter")
    assert 0 < section(page, "Sweep of").locator("svg").bounding_box()["y"] < 400


def test_no_cell_of_the_csv_is_a_formula_and_reading_undoes_that(out):
    with open(out / "results.csv", newline="", encoding="utf-8") as file:
        cells = {cell for line in csv.reader(file) for cell in line}
    assert "'=1+1.toy" in cells and not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert {row["program"] for row in read_results(out / "results.csv")} == set(NAMES)


def test_the_latex_table_escapes_names(out):
    name = r"@\textless{}b\textgreater{}\$\textbackslash{}bad\{ \& 5\%\_\$ & "
    assert name in (out / "table.tex").read_text()


def test_each_plot_is_a_pdf_and_an_svg_whose_labels_are_not_mathematics(out):
    plots = ["ablation", "firing", "means", "orders", "search", "sweep-meddle.by"]
    assert sorted(path.stem for path in out.glob("*.svg")) == plots
    assert all((out / f"{plot}.pdf").read_bytes().startswith(b"%PDF") for plot in plots)
    assert set(NAMES) <= set(ElementTree.parse(out / "ablation.svg").getroot().itertext())
    assert CONFIGURATION in ElementTree.parse(out / "means.svg").getroot().itertext()
