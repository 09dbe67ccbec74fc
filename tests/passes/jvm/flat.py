"""Flat programs built by hand, and the ways to run them."""

import shutil
import subprocess

import pytest

from stagewise import Pipeline
from stagewise.compiler import Config, execute
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.passes import order
from stagewise.passes.jvm.assemble import assemble
from tests.passes.building import plus

needs_jasmin = pytest.mark.skipif(not shutil.which("jasmin"), reason="jasmin is not installed")

X, Y, Z = s.Slot(0), s.Slot(1), s.Slot(2)


def program(*body, procedures=(), variables=()):
    return s.Program(tuple(variables), tuple(procedures), s.main_program(*body, s.Return()))


def array(name, cells, cell="word"):
    return s.Variable(name, cell, ((0, cells - 1),))


def mix(slot, n):
    return s.Assign(slot, plus(s.Binary("*", slot, s.Const(31)), n))


def back_end(level=2):
    return Pipeline(*order.passes(Config("jvm", level, "b"), "jvm"))


def agreed(tree, level=2, stdin=""):
    """The artifact, once the JVM and the instruction interpreter have agreed with Flat."""
    artifact = back_end(level)(tree)
    want = Flat.interpreter(tree, stdin)
    for got in (execute(artifact, stdin), assemble.source.interpreter(artifact.source, stdin)):
        assert (got, got.trap, got.line) == (want, want.trap, want.line)
    return artifact


def java(folder, name, stdin=b""):
    command = ["java", "-cp", str(folder), name]
    return subprocess.run(command, input=stdin, capture_output=True, timeout=60, check=False)
