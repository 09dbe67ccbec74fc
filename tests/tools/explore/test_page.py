import pytest

from stagewise.explore import explore
from tests.tools.checking.arithmetic import Num, Sub, fold_neg, remove_sub
from tests.tools.explore.pages import (
    afresh,
    column,
    columns,
    explored,
    is_in_view,
    pass_,
    press,
    rows_of,
)

PROGRAM = """\
print "</script><script>document.title = 'broken'</script><!-- {{data}}";
while x < 3 andalso y = 0 do
  x := x + 4711;
if 1 = 2 then
  print 4712
"""


@pytest.fixture(scope="module")
def browser_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explore")
    (folder / "=1+1<b>.toy").write_text(PROGRAM)
    with explored(folder / "=1+1<b>.toy", folder, "--target", "vm", "-O1") as page:
        yield page


@pytest.fixture
def page(browser_page):
    return afresh(browser_page)


def fate(page, subject):
    return page.locator(".fate").filter(has=page.get_by_text(subject, exact=True))


def test_the_users_text_stays_text(page):
    assert page.title().startswith("=1+1<b>.toy")
    assert page.locator(".source .row").all_inner_texts() == PROGRAM.splitlines()


def test_a_click_on_a_source_line_lights_up_what_it_became(page):
    pass_(page, "share-variables").click()
    page.locator(".source .row").nth(2).click()
    assert page.locator(".stage").count() == 3
    for stage in page.locator(".stage").all():
        lit = " ".join(stage.locator(".lit").all_inner_texts())
        assert "4711" in lit
        assert "script" not in lit


def test_a_column_has_its_rule_its_count_and_its_changes(page):
    pass_(page, "desugar-and-or").click()
    stage = column(page, "desugar-and-or")
    assert "p && q" in stage.locator(".rule").inner_text()
    assert " nodes (+1) · " in stage.locator(".facts").inner_text()
    assert stage.locator(f".added{rows_of('Cond')}").count() == 1
    assert stage.locator('.added:not([data-lines~="2"])').count() == 0
    press(page, "d")
    assert stage.locator(f".removed{rows_of('And')}").count() == 1


def test_the_list_counts_the_lines_that_each_pass_wrote_and_removed(page):
    pass_(page, "b-scheme").click(click_count=2)
    press(page, "d")
    written, removed = (page.locator(kind).count() for kind in (".added", ".removed"))
    assert pass_(page, "b-scheme").locator(".lines").inner_text() == f"+{written} \u2212{removed}"


def test_a_pass_that_changed_nothing_is_listed_only_on_request(page):
    assert not pass_(page, "desugar-break").is_visible()
    page.get_by_label("passes that changed nothing").check()
    pass_(page, "desugar-break").click()
    assert column(page, "desugar-break").locator(".facts").inner_text().endswith("no change")


def test_a_chosen_construct_leads_to_the_pass_that_removed_it(page):
    page.get_by_label("Follow a construct").select_option("While")
    assert page.locator(".source .lit").get_attribute("data-lines") == "2"
    counts = [pass_(page, name).locator(".nodes").inner_text() for name in ("input", "b-scheme")]
    assert counts == ["1", "0"]
    page.get_by_role("button", name="gone after rotate-loops").click()
    assert is_in_view(column(page, "rotate-loops").locator(f".lit.removed{rows_of('While')}"))


def test_a_construct_that_a_pass_makes_has_a_start_and_an_end(page):
    page.get_by_label("Follow a construct").select_option("Cond")
    links = fate(page, "Cond").locator("button").all_inner_texts()
    assert links == ["made by desugar-and-or", "gone after b-scheme"]


def test_a_clicked_row_names_the_pass_that_removes_each_construct_on_it(page):
    column(page, "input").locator(rows_of("And")).click()
    assert fate(page, "And").locator("button").inner_text() == "gone after desugar-and-or"
    assert fate(page, "line 2").inner_text().endswith("stays")


def test_a_dead_line_leads_to_the_pass_that_removed_it(page):
    page.locator(".source .row").nth(4).click()
    fate(page, "line 5").locator("button").click()
    assert "4712" in "".join(page.locator(".active .removed").all_inner_texts())
    assert page.locator('.active .row:not(.removed)[data-lines~="5"]').count() == 0


def test_stepping_stops_only_at_the_passes_that_changed_what_is_selected(page):
    page.get_by_label("Follow a construct").select_option("And")
    column(page, "input").locator(".code").focus()
    press(page, "]")
    assert columns(page) == ["source", "desugar-and-or", "b-scheme"]


def test_keys_step_through_the_passes_and_the_source(page):
    assert columns(page) == ["source", "input", "b-scheme"]
    press(page, "[", "j", "j", "k")
    assert columns(page) == ["source", "input", "rotate-loops"]
    assert page.locator(".source .lit").inner_text().startswith("print")
    press(page, "Escape", "x")
    assert (columns(page), page.locator(".lit").count()) == (["source", "input"], 0)


def test_keys_reach_the_list_of_passes_and_any_row(page):
    press(page, "h", "h", "h", "Home", "ArrowDown", "Enter")
    assert len(columns(page)) == 4
    press(page, "l", "End", "ArrowUp", "ArrowUp", "Enter")
    assert page.locator(".source .lit").get_attribute("data-lines") == "3"


def test_keys_reach_a_construct_and_the_pass_that_removed_it(page):
    press(page, "/", *"And", "Escape", "w", "Tab", "Enter")
    assert columns(page) == ["source", "input", "desugar-and-or"]


def test_the_list_of_passes_is_one_stop_for_tab(page):
    page.get_by_label("passes that changed nothing").focus()
    press(page, "Tab")
    assert page.locator(".pass:focus").count() == 1
    press(page, "Tab")
    assert page.locator(".source :focus").count() == 1


def test_the_focus_stays_in_a_column_that_is_replaced(page):
    column(page, "b-scheme").locator(".code").focus()
    for key in "dg][":
        press(page, key)
        assert page.locator(".active :focus").count() == 1


def test_the_keys_are_listed(page):
    press(page, "?", "x")
    assert "follow a construct" in page.get_by_role("dialog").inner_text()
    press(page, "Escape")
    assert not page.get_by_role("dialog").is_visible()
    assert len(columns(page)) == 3


def test_a_narrow_window_has_the_source_above_one_stage_and_cuts_nothing(page):
    afresh(page, 380, 700)
    pass_(page, "desugar-and-or").click()
    assert columns(page) == ["source", "desugar-and-or"]
    source, stage = (each.bounding_box() for each in page.locator(".code").all())
    assert source["y"] + source["height"] < stage["y"] < stage["y"] + 200 < 700
    for each in page.locator("html, main, .code").all():
        assert each.evaluate("pane => pane.scrollWidth <= pane.clientWidth")


def test_a_window_that_becomes_narrow_keeps_the_active_stage(page):
    page.set_viewport_size({"width": 600, "height": 700})
    column(page, "input").wait_for(state="detached")
    assert columns(page) == ["source", "b-scheme"]


def test_statements_assembly_and_s_expressions_are_all_coloured(page):
    keywords = "text => [...coloured(text)].filter((t) => t.className === 'keyword')"
    texts = ["if n@1 != 0 goto L.3", "while n != 1:", "n := 1", "  i32.const 1", "(Add x (Neg y))"]
    found = [page.evaluate(f"{keywords}.map((t) => t.textContent.trim())", each) for each in texts]
    assert found == [["if", "goto"], ["while"], [], ["i32.const"], ["Add", "Neg"]]


def test_both_ends_of_a_range_are_numbers_but_the_suffix_of_a_name_is_not(page):
    numbers = "text => [...coloured(text)].filter((t) => t.className === 'number')"
    found = page.evaluate(f"{numbers}.map((t) => t.textContent)", "a.1[0..299, -3..-1] = n@2")
    assert found == ["0", "299", "-3", "-1"]


def test_a_users_own_stages_can_be_explored():
    page = explore(Sub(Num(1), Num(2)), remove_sub >> fold_neg)
    assert '["Add","Num"]' in page.partition('"name":"fold-neg"')[2]
