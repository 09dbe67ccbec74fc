from docs.generate import entries, pages


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in pages().items() if path.read_text("utf-8") != text]
    assert not stale, "run `make generated`"


def test_every_pass_gives_its_rule():
    assert [each.declared.name for each in entries() if not each.declared.doc] == []
