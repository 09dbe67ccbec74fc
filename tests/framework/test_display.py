from stagewise import rewrite
from tests.framework.toy import Add, Const, Core, Var


def test_a_tree_displays_as_its_dump_and_its_text_stays_text():
    html = Add(Var("<img src=x>"), Const(1))._repr_html_()
    assert ">Add</span>" in html
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html


def test_a_pipeline_displays_each_pass_with_its_rule_and_options():
    @rewrite(Core, Core, optional=True)
    def clamp(e: Const, *, most: int = 9):
        """n  =>  most, if most < n"""
        return Const(min(e.value, most))

    html = (clamp >> clamp)._repr_html_()
    assert html.count("<tr>") == 2
    assert "clamp#2" in html
    assert "most &lt; n" in html
    assert "optional, most=9" in html
    assert "Core extends" in Core._repr_html_()
