import functools
import os
import subprocess
import sys

import pytest

from stagewise import rewrite
from stagewise.tools.experiment.measuring.fingerprints import fingerprint
from tests.framework.toy import Const, Core
from tests.targets import recipe

PLUGIN = """\
import functools, re
import neighbour
from stagewise import analysis, rewrite, rule, scheme
from stagewise.languages import syntax as s
from stagewise.languages.core import Core

TABLE = {"words": {"a", "b", "c", "constant"}, "pattern": re.compile("pattern")}

class Mine(s.Stmt):
    field: int = 101

    def method(self): return 102

class Plain:
    @property
    def value(self): return 103

@functools.cache
def cached(): return 104

@analysis
def folded(node, below): return 105

@rule
def ruled(e: s.Const): return s.Const(106)

@scheme()
def chosen(e: s.Expr): return 0

@chosen.case
def _(e: s.Const): return 107

def closing(n): return lambda: n
closed = closing(108)

@rewrite(Core, Core)
def mine(e: s.Const, *, option: int = 109):
    import imported_late
    used = TABLE, Mine, Plain, cached, folded, ruled, chosen, closed, neighbour.near()
    return e

def unused(): return 110

def plugin(pipeline, config):
    return pipeline.insert_before("fold", mine)
"""
FILES = {"mine": PLUGIN, "neighbour": "def near(): return 111", "imported_late": "LATE = 112"}


@pytest.fixture
def digest(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def of(old="", new=""):
        for name, text in FILES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
        found = fingerprint(recipe("vm", 1, plugins=(str(tmp_path / "mine.py"),)).build())
        for name in FILES:
            sys.modules.pop(name, None)
        return found

    return of


@pytest.mark.parametrize(
    "change",
    [
        *((str(n), "999") for n in (*range(101, 110), 111, 112)),
        ('"constant"', '"other"'),
        ('("pattern")', '("other")'),
        ("mine(e: s.Const", "mine(e: s.Var"),
        ("(Core, Core)", "(Core, Core, top_down=True)"),
        ('"fold"', '"distribute"'),
    ],
    ids=lambda change: change[0],
)
def test_a_change_to_anything_that_a_pass_uses_changes_the_digest(digest, change):
    assert digest() != digest(*change)


def test_comments_and_unused_code_do_not_change_the_digest(digest):
    assert digest() == digest("110", "999") == digest("@rule", "# a comment\n\n@rule")


def test_the_digest_is_the_same_in_any_process_before_and_after_use(digest, tmp_path):
    script = (
        "from stagewise.compiler import *; from stagewise.tools.driver.recipe import Recipe\n"
        "from stagewise.tools.experiment.measuring.fingerprints import fingerprint\n"
        "passes = Recipe(built_in, plugins=('mine.py',)).choosing(target='vm', level=1).build()\n"
        "passes(read('print 1', 'toy')); print(fingerprint(passes), end='')"
    )
    expected = digest()
    run = {"cwd": tmp_path, "env": os.environ | {"PYTHONHASHSEED": "5"}, "text": True}
    assert subprocess.check_output([sys.executable, "-c", script], **run) == expected


def test_what_a_partial_or_a_method_holds_counts():
    def set_to(e: Const, value):
        return Const(value)

    class Setter:
        def __init__(self, value):
            self.value = value

        def apply(self, e: Const):
            return Const(self.value)

    for make in (lambda n: functools.partial(set_to, value=n), lambda n: Setter(n).apply):
        one, again, two = (fingerprint(rewrite(Core, Core)(make(n))) for n in (1, 1, 2))
        assert one == again != two
