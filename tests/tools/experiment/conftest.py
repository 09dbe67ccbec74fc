import pytest

from tests.browser import opened
from tests.tools.experiment.studies import PROGRAMS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with three programs in `programs`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "programs").mkdir()
    for name, text in PROGRAMS.items():
        (tmp_path / "programs" / name).write_text(text)
    return tmp_path


@pytest.fixture
def no_plots(monkeypatch):
    """Drawing takes most of a small study's time."""
    monkeypatch.setattr("stagewise.tools.experiment.reporting.outputs.can_plot", lambda: False)


@pytest.fixture(scope="module")
def page(out):
    """The report of the study that the module's fixture `out` ran."""
    with opened(out / "report.html") as page:
        yield page
