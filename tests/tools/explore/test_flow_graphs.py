from pathlib import Path

from examples import python_to_x86
from tests.browser import opened
from tests.tools.explore.pages import press


def test_a_users_stage_of_named_blocks_has_a_graph_with_its_labels_and_its_loop(tmp_path):
    compiler = python_to_x86.compiler
    source = Path(python_to_x86.__file__).with_name("gcd.txt").read_text()
    (tmp_path / "page.html").write_text(compiler.explore(compiler.read(source)), "utf-8")
    with opened(tmp_path / "page.html") as page:
        press(page, "g")
        assert page.locator(".block .row").first.inner_text() == "start:"
        assert page.locator(".loop").all_text_contents() == ["loop 1"]
