"""The targets as parameters of a test."""

import shutil

import pytest

from stagewise.compiler.choices import TARGETS

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="java is not installed")

EVERY_TARGET = [pytest.param(name, marks=[needs_java] * (name == "jvm")) for name in TARGETS]
