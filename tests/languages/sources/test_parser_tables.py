import os
import sys

import pytest

from stagewise.languages.sources.parser import Parser


@pytest.fixture
def parse(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "pycache_prefix", None)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "tiny" / "__pycache__").mkdir(parents=True)
    (tmp_path / "tiny" / "grammar.lark").write_text('start: "a"\n%ignore " "')
    return lambda: Parser(str(tmp_path / "tiny" / "reader.py"), None, ()).parse("a").children


def tables(folder):
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*.tables")]


def test_the_tables_lie_with_the_byte_code(parse, tmp_path):
    assert parse() == parse() == ["a"]
    assert tables(tmp_path) == ["tiny/__pycache__/tiny.tables"]


def test_a_read_only_copy_keeps_its_tables_in_the_users_cache(parse, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    assert parse() == parse() == ["a"]
    assert tables(tmp_path) == ["cache/stagewise/tiny.tables"]


def test_a_parser_works_where_nothing_can_be_cached(parse, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    (tmp_path / "cache").write_text("a file is in the way")
    assert parse() == ["a"]
    assert tables(tmp_path) == []
