from stagewise import framework
from stagewise.tools.workers.origins import versions


def test_the_digest_of_our_code_covers_the_modules_in_no_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(framework, "__file__", str(tmp_path / "framework" / "__init__.py"))
    before = versions([])["source"]
    (tmp_path / "text.py").write_text("pass")
    assert versions([])["source"] != before
