import pytest

from stagewise.explore import explore
from tests.browser import opened
from tests.cli.command import stagewise
from tests.tools.checking.arithmetic import Num, Sub, fold_neg, remove_sub

PROGRAM = """\
print "</script><script>document.title = 'broken'</script><!-- {{data}}";
while x < 3 andalso y = 0 do
  x := x + 4711
"""


@pytest.fixture(scope="module")
def browser_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explore")
    (folder / "=1+1<b>.toy").write_text(PROGRAM)
    words = folder / "=1+1<b>.toy", "-o", folder / "page.html", "--target", "vm", "-O1"
    assert stagewise("explore", *words) == (0, "", "")
    with opened(folder / "page.html") as page:
        yield page


@pytest.fixture
def page(browser_page):
    browser_page.reload()
    return browser_page


def columns(page):
    return page.locator("h2").all_inner_texts()


def test_the_users_text_stays_text(page):
    assert page.title().startswith("=1+1<b>.toy")
    assert page.locator(".source .row").all_inner_texts() == PROGRAM.splitlines()


def test_a_click_on_a_source_line_lights_up_what_it_became(page):
    page.get_by_role("button", name="share-variables").click()
    page.locator(".source .row").nth(2).click()
    for stage in page.locator(".stage").all():
        lit = " ".join(stage.locator(".lit").all_inner_texts())
        assert "4711" in lit
        assert "script" not in lit


def test_a_column_has_its_rule_its_count_and_its_changes(page):
    page.get_by_role("button", name="desugar-and-or").click()
    stage = page.get_by_role("region", name="desugar-and-or")
    assert "p && q" in stage.locator(".rule").inner_text()
    assert " nodes (+1) · " in stage.locator(".facts").inner_text()
    assert "(Cond " in "".join(stage.locator(".added").all_inner_texts())
    page.keyboard.press("d")
    assert "(And " in "".join(stage.locator(".row.removed").all_inner_texts())


def test_a_linear_stage_has_a_graph_with_its_loop(page):
    page.keyboard.press("g")
    assert page.locator(".block").count() >= 4
    assert page.locator("path.back").count() == 1


def test_it_works_from_the_keyboard(page):
    assert columns(page) == ["source", "input", "b-scheme"]
    page.keyboard.press("[")
    assert columns(page) == ["source", "input", "rotate-loops"]
    for key in "jjk":
        page.keyboard.press(key)
    assert page.locator(".source .lit").inner_text().startswith("print")
    page.locator(".pass").first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert len(columns(page)) == 4


def test_a_users_own_stages_can_be_explored():
    page = explore(Sub(Num(1), Num(2)), remove_sub >> fold_neg)
    assert "(Add (Num 1) (Num -2))" in page
