"""The public list may only grow."""

import ast
import json
import re
from collections import defaultdict

import pytest

from stagewise.compiler import Outcome, pipeline
from tests.test_public import listing

SIGNATURE = re.compile(r"([\w.]+)(\(.*\))( < \w+)?")
TUPLE_FIELDS = {
    "stagewise.compiler": "Config",
    "stagewise.passes.analyses.cfg": "Graph",
    "stagewise.passes.analyses.effects": "Effects",
    "stagewise": "Span Step",
}


def entries(text):
    """The lines of each section. A stage is a section of its own, since stages share lines."""
    found, module, stage = defaultdict(list), "", ""
    for line in text.splitlines():
        if not line.startswith(" "):
            module = line
        elif not line.startswith(" " * 5):
            stage = line.split()[0]
            found[module].append(line.strip())
        else:
            found[f"{module}: {stage}"].append(line.strip())
    return found


def parameters(text):
    """Those that take a position, those that take only a name, and each default, as text."""
    given = ast.parse(f"def f{text}: ...").body[0].args
    placed = [each.arg for each in given.posonlyargs + given.args]
    defaults = dict(zip(placed[::-1], given.defaults[::-1], strict=False))
    defaults |= {each.arg: d for each, d in zip(given.kwonlyargs, given.kw_defaults, strict=True)}
    named = {each.arg for each in given.args + given.kwonlyargs}
    rest = {star for star, each in (("*", given.vararg), ("**", given.kwarg)) if each}
    return placed, named | rest, {name: ast.unparse(d) for name, d in defaults.items() if d}


def keeps(old, new):
    """Whether every use of the line `old` works with the line `new`."""
    before, after = SIGNATURE.fullmatch(old), SIGNATURE.fullmatch(new)
    if old == new or not (before and after and before.group(1, 3) == after.group(1, 3)):
        return old == new
    try:
        (placed, named, defaults), now = parameters(before[2]), parameters(after[2])
    except SyntaxError:  # a stage's production, whose fields are in dumps too
        return False
    added = {*now[0], *now[1]} - {*placed, *named, "**"}
    return (
        now[0][: len(placed)] == placed
        and named <= now[1]
        and defaults.items() <= now[2].items()
        and added <= now[2].keys()
    )


def lost(released, today):
    now = entries(today)
    return [
        f"{section}: {old}"
        for section, lines in entries(released).items()
        for old in lines
        if not any(keeps(old, new) for new in now[section])
    ]


def test_nothing_on_a_releases_list_is_removed_or_renamed(release):
    released = (release.root / "tests/public.txt").read_text("utf-8")
    assert lost(released, listing()) == []


@pytest.mark.parametrize(
    ("today", "safe"),
    [
        ("m\n    f(a, b=1, *, c=2)\n    g()", True),
        ("m\n    f(a, b=1, d=0, *, e=0, c=2)", True),
        ("m\n    g(a, b=1, *, c=2)", False),
        ("n\n    f(a, b=1, *, c=2)", False),
        ("m\n    f(x, b=1, *, c=2)", False),
        ("m\n    f(a, b=2, *, c=2)", False),
        ("m\n    f(a, d=0, b=1, *, c=2)", False),
        ("m\n    f(a, /, b=1, *, c=2)", False),
        ("m\n    f(a, b=1, *, c=2, d)", False),
        ("m\n    f(a, b=1)", False),
    ],
)
def test_only_a_parameter_with_a_default_may_be_added(today, safe):
    assert (lost("m\n    f(a, b=1, *, c=2)", today) == []) == safe


def test_every_pipeline_keeps_its_passes_and_their_options(release, tmp_path):
    script = """
import itertools, json
from stagewise.compiler import choices, pipeline
for config in itertools.product(choices.TARGETS, choices.LEVELS, choices.SCHEMES):
    print(json.dumps([config, [(p.name, p.optional, [*p.options]) for p in pipeline(*config)]]))
"""
    lines = release.python("-c", script, cwd=tmp_path)[0].splitlines()
    assert len(lines) >= 60
    for config, passes in map(json.loads, lines):
        today = pipeline(*config)
        for name, optional, options in passes:
            assert today[name].optional >= optional, (config, name)
            assert set(options) <= today[name].options.keys(), (config, name)


@pytest.mark.parametrize("module", TUPLE_FIELDS)
def test_a_named_tuple_that_users_unpack_gains_no_field(release, module, tmp_path):
    names = TUPLE_FIELDS[module].split()
    script = f"import {module} as m; print([getattr(m, name)._fields for name in {names}])"
    today = [getattr(__import__(module, fromlist=names), name)._fields for name in names]
    assert release.python("-c", script, cwd=tmp_path)[0] == f"{today}\n"


def test_outcomes_are_equal_whatever_the_kind_and_line_of_their_trap():
    trapped = Outcome("1", 70, "division by zero", line=1)
    assert trapped == Outcome("1", 70, "no arm to take", line=2) != Outcome("1", 70)
