"""A page ends with the assembly text, or at a pass that failed."""

import pytest

from stagewise import Compiler, SchemaError, rewrite
from stagewise.explore import explore
from stagewise.tools import Format, Target
from tests.browser import opened
from tests.cli.command import stagewise
from tests.tools.checking.arithmetic import Neg, NoSub, Num, Sub, fold_neg, remove_sub
from tests.tools.explore.pages import column, columns, explored, pass_

TREE = Sub(Num(1), Num(2))
PLUGIN = """\
import sys
from stagewise import SourceError, Span, transform

def plugin(pipeline, config):
    stage = pipeline["b-scheme"].target

    @transform(stage, stage)
    def broken(program):
        {}

    return pipeline.insert_after("b-scheme", broken)
"""


@pytest.fixture
def program(tmp_path):
    (tmp_path / "p.while").write_text("x := 1;\nwhile x < 9 do x := x * 2;\nwrite x")
    return tmp_path / "p.while"


def own(write):
    formats = [Format(".s", write, assembly=True, before="fold-neg")]
    return Compiler("own", remove_sub >> fold_neg, targets={"own": Target(formats=formats)})


@pytest.mark.parametrize("target", ["vm", "wasm", "jvm", "sf4", "csc488"])
def test_the_last_entry_is_the_assembly_text(program, tmp_path, target):
    text = stagewise("compile", program, "-S", "--target", target).out
    with explored(program, tmp_path, "--target", target) as page:
        page.locator(".pass").last.click()
        assert columns(page)[-1].startswith("assembly .")
        assert page.locator(".active .row").all_text_contents() == text.splitlines()


def test_a_users_own_format_gets_the_tree_that_it_asks_for():
    compiler = own(lambda tree: f"; ends in {type(tree.right).__name__}")
    assert "; ends in Neg" in compiler.explore(TREE)
    assert "; ends in" not in compiler.explore(TREE, remove_sub)


def test_a_format_that_fails_shows_its_error_after_the_stages():
    page = own(lambda tree: 1 / 0).explore(TREE)
    assert page.index('"name":"fold-neg"') < page.index("ZeroDivisionError")


@pytest.mark.parametrize(
    ("fault", "message", "lit"),
    [
        ("raise KeyError('<b>lost</b>')", "KeyError: '<b>lost</b>'", []),
        ("return 7", "the output of broken is wrong", []),
        ("sys.exit(0)", "SystemExit", []),
        ("raise SourceError('no writing', Span(3, 1))", "3:1: no writing", ["write x"]),
    ],
)
def test_the_page_ends_at_a_pass_that_fails(program, tmp_path, fault, message, lit):
    (tmp_path / "plugin.py").write_text(PLUGIN.format(fault))
    words = program, "--plugin", tmp_path / "plugin.py"
    code, _, err = stagewise("explore", *words, "-o", tmp_path / "page.html")
    usual = stagewise("compile", *words, "-S")
    assert (code, err) == (1, f"stagewise: the page ends at the pass that failed\n{usual.err}")
    with opened(tmp_path / "page.html") as page:
        assert columns(page) == ["source", "b-scheme", "broken"]
        assert message in column(page, "broken").get_by_role("alert").inner_text()
        assert page.locator(".pass .name").last.inner_text() == "broken"
        assert "failed" in pass_(page, "broken").inner_text()
        assert page.locator(".source .lit").all_inner_texts() == lit


def test_a_program_that_cannot_be_read_leaves_the_old_page(program, tmp_path):
    program.write_text("while while")
    (tmp_path / "page.html").write_text("old")
    assert stagewise("explore", program, "-o", tmp_path / "page.html").code == 1
    assert (tmp_path / "page.html").read_text() == "old"


def test_from_python_a_failing_pass_gives_the_page_and_a_warning():
    @rewrite(NoSub, NoSub)
    def broken(e: Neg):
        raise KeyError("lost")

    with pytest.warns(UserWarning, match="KeyError") as caught:
        page = explore(TREE, remove_sub >> broken)
    assert caught[0].filename == __file__
    assert page.index('"name":"remove-sub"') < page.index("KeyError: 'lost'")


def test_a_tree_of_the_wrong_stage_is_refused():
    with pytest.raises(SchemaError, match="the input of fold-neg is wrong"):
        explore(TREE, fold_neg)
