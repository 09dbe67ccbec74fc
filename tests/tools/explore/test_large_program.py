"""Graphs and changes, where they are more than one screen holds."""

from itertools import combinations, pairwise
from pathlib import Path

import pytest

from tests.tools.explore.pages import afresh, explored, is_in_view, pass_, press

SUDOKU = Path(__file__).parents[3] / "examples/programs/sudoku.c"
GEOMETRY = """drawing => {
  const boxes = drawing.blocks.map((b) => ({ width: b.offsetWidth, height: b.offsetHeight }));
  const { edges, frames } = layOut(drawing.graph, boxes, 700);
  return {
    boxes: boxes.map(({ left, y, width, height }) => [left, y, left + width, y + height]),
    edges: edges.map(({ from, to, points }) => [from, to, points]),
    frames: frames.map(({ left, opening, right, closing }) => [left, opening.y, right, closing.y]),
    loops: drawing.graph.loops,
  };
}"""


@pytest.fixture(scope="module")
def browser_page(tmp_path_factory):
    with explored(SUDOKU, tmp_path_factory.mktemp("explore")) as page:
        yield page


@pytest.fixture
def page(browser_page):
    return afresh(browser_page)


@pytest.fixture
def main(page):
    press(page, "g")
    return page.locator(".procedure").filter(has=page.get_by_text("main", exact=True))


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def around(p, q):
    return min(p[0], q[0]), min(p[1], q[1]), max(p[0], q[0]), max(p[1], q[1])


def test_a_key_goes_to_each_change_in_turn_and_round(page):
    pass_(page, "assign-slots").click()
    count = page.locator(".active .stop").count()
    for number in [*range(1, count + 1), 1]:
        press(page, "n")
        assert page.locator(".active output").inner_text() == f"{number} of {count}"
        assert is_in_view(page.locator(".added:focus"))
    page.locator(".active").get_by_label("Previous change").click()
    assert page.locator(".active output").inner_text() == f"{count} of {count}"


def test_a_stage_opens_at_its_first_change(page):
    afresh(page, 1500, 400)
    pass_(page, "desugar-do-while").click()
    assert page.locator(".active .code").evaluate("code => code.scrollTop") > 0
    assert is_in_view(page.locator(".active .added").first)


def test_a_change_that_only_removes_lines_has_a_mark(page):
    pass_(page, "remove-unused-labels#2").click()
    assert page.locator(".active .added").count() == 0 < page.locator(".active .cut").count()


@pytest.mark.parametrize("width", [1500, 400])
def test_every_statement_of_a_graph_is_whole_and_in_the_column(page, width):
    press(afresh(page, width), "g")
    rows = page.locator(".block .row").evaluate_all("""rows => rows.map((each) =>
      [each.row[0], each.textContent, each.scrollWidth <= each.clientWidth])""")
    assert max(len(text) for text, _, _ in rows) > 44
    assert all(text == shown and fits for text, shown, fits in rows)
    assert page.locator(".drawn .code").evaluate("code => code.scrollWidth <= code.clientWidth")


def test_no_block_meets_another_or_an_edge_and_a_frame_holds_just_its_loop(page):
    press(page, "g")
    for _ in range(6):
        for drawing in page.locator(".graph").all():
            boxes, edges, frames, loops = drawing.evaluate(GEOMETRY).values()
            assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
            runs = [around(p, q) for _, _, points in edges for p, q in pairwise(points)]
            assert not any(overlap(run, box) for run in runs for box in boxes)
            for frame, loop in zip(frames, loops, strict=True):
                inside = [n for n, box in enumerate(boxes) if overlap(frame, box)]
                assert inside == [*range(loop["first"], loop["last"] + 1)]
        press(page, "]")
    assert page.locator(".graph").count() > 0


def test_loops_are_numbered_and_their_back_edges_have_their_colours(main):
    numbers = ["1", "1.1", "1.1.1", "2", "2.1"]
    assert main.locator(".loop").all_text_contents() == [f"loop {each}" for each in numbers]
    colours = "all => [...new Set(all.map((each) => getComputedStyle(each).color))].sort()"
    frames, edges = (main.locator(each).evaluate_all(colours) for each in (".loop", ".back"))
    assert frames == edges
    assert len(frames) == 3


def test_the_edges_of_a_block_stand_out_and_can_be_followed(page, main):
    jump = main.locator('.jump[data-from="0"]')
    end = main.locator(".block").nth(int(jump.get_attribute("data-to")))
    main.locator(".block").first.locator(".row").first.focus()
    assert main.locator(".traced").count() == main.locator('[data-from="0"]').count() == 2
    press(page, "f")
    assert is_in_view(end.locator(":focus"))
    press(page, "Home")
    jump.dispatch_event("click")
    assert is_in_view(end.locator(":focus"))


def test_a_procedure_can_be_fitted_to_the_column_and_zoomed(page, main):
    def height():
        return main.locator(".sheet").bounding_box()["height"]

    full, room = height(), page.locator(".drawn .code").bounding_box()["height"]
    main.evaluate("procedure => procedure.scrollIntoView()")
    press(page, "0")
    assert height() < room < full
    assert all(is_in_view(block) for block in main.locator(".block").all())
    press(page, "0", "+")
    assert height() == pytest.approx(full * 1.25)
