import re

import pytest

from examples.studies import regenerate
from stagewise.compiler import built_in
from stagewise.tools.experiment.planning.plan import plan_of
from stagewise.tools.experiment.planning.study_file import read_study
from tests.cli.command import stagewise


def pipelines(study):
    path = regenerate.ROOT / f"examples/studies/{study}.toml"
    return plan_of(read_study(built_in, path.read_text(), str(path)).settled()).pipelines


@pytest.mark.parametrize("scheme", regenerate.SCHEMES)
def test_each_configuration_of_the_schemes_is_what_its_name_says(scheme):
    found = pipelines("schemes")
    settings = [found[name.format(scheme)] for name in regenerate.SETTINGS.values()]
    assert all(f"{scheme}-scheme" in each for each in settings)
    assert ["thread-jumps" in each for each in settings] == [False, False, True, True]


def test_the_sweep_sets_the_plugins_factor():
    assert pipelines("unroll")["unroll.factor=8"]["unroll"].options == {"factor": 8}


def test_the_page_reports_only_passes_that_the_ablation_leaves_out():
    names = [*pipelines("ablation"), *pipelines("level3")]
    left_out = {name.removeprefix("without ") for name in names}
    reported = re.findall(r"^\| `(\w[\w-]*)` \| [-+0]", regenerate.PAGE.read_text(), re.MULTILINE)
    assert reported
    assert set(reported) <= left_out, "run python -m examples.studies.regenerate"


def test_the_one_command_of_study_3_gives_the_table_the_plot_and_the_warning(tmp_path):
    pytest.importorskip("matplotlib")
    page = regenerate.PAGE.read_text(encoding="utf-8")
    [study] = re.findall(r"(?m)^stagewise experiment (\S+) --out build/pointers$", page)
    code, _, err = stagewise("experiment", regenerate.ROOT / study, "--out", tmp_path)
    assert code == 0 and (tmp_path / "means.svg").exists()
    assert regenerate.benchmarks(tmp_path) in page, "run python -m examples.studies.regenerate"
    assert f"```\n{err.removeprefix('stagewise: warning: ')}```" in page


def test_a_new_table_replaces_the_old_one_and_nothing_else():
    page = "before\n<!-- t -->\n| old |\n| --- |\n\n| another |\n"
    assert regenerate.filled(page, {"t": "| new |\n"}) == page.replace("old |\n| ---", "new")


def test_asking_for_help_prints_a_usage_and_runs_no_study(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["regenerate", "--help"])
    monkeypatch.delattr(regenerate, "run")
    with pytest.raises(SystemExit, match="0"):
        regenerate.main()
    assert capsys.readouterr().out.startswith("usage: python -m examples.studies.regenerate")
