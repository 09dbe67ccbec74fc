"""The targets and languages, as tests use them."""

import shutil
from functools import partial

import pytest

from stagewise.compiler import built_in
from stagewise.compiler.targets import TARGETS
from stagewise.tools.driver import programs
from stagewise.tools.driver.parts import offering
from stagewise.tools.driver.recipe import Recipe

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="java is not installed")

EVERY_TARGET = [pytest.param(name, marks=[needs_java] * (name == "jvm")) for name in TARGETS]

FORMATS = {
    name: dict(zip(["artifact", "assembly"], target.formats, strict=True))
    for name, target in TARGETS.items()
}
SUFFIXES = {name: [each.suffix for each in target.formats] for name, target in TARGETS.items()}

language_of = partial(programs.language_of, built_in)


def write(target, kind, tree, name="Main"):
    return offering(FORMATS[target][kind].write, tree, name=name)


def recipe(target, level, scheme=None, **changes):
    return Recipe(built_in, **changes).choosing(target=target, level=level, scheme=scheme)
