import subprocess

import pytest

from stagewise import Span
from stagewise.compiler import TargetError
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.targets.jvm.naming import member_name
from tests.passes.building import plus, procedure
from tests.passes.jvm.flat import X, array, back_end, java, mix, needs_jasmin, program
from tests.targets import needs_java, write

WIDE = s.Slot(300)
SAMPLE = program(
    s.PrintText(bytes(range(256)) + b"\\u0041 ; no comment"),
    s.Assign(WIDE, plus(WIDE, 1000)),
    s.Assign(s.Shared("from"), s.Call("é goto", (s.ReadNumber(),))),
    s.JumpTable(s.Shared("from"), ((-2, "far"), (-1, "table"), (1, "far")), "far"),
    s.Label("table"),
    s.JumpTable(WIDE, ((-(2**31), "far"), (1000, "near")), "far"),
    s.Label("near"),
    s.Branch("==", WIDE, s.FALSE, "far"),
    *[mix(X, 100_000 + n % 400) for n in range(3700)],
    s.Label("far"),
    s.PrintNumber(plus(X, -(2**31))),
    s.Eval(s.Element("to", s.Checked(WIDE, 0, 1, span=Span(40_000, 1)))),
    procedures=[procedure("é goto", 1, s.Return(s.Unary("~", X)))],
    variables=[s.Variable("from"), array("to", 2, "byte")],
)


@pytest.fixture(scope="module")
def artifact():
    return back_end(level=1).replace("split-methods", back_end(0)["split-methods"])(SAMPLE)


def assert_runs_like_the_sample(folder, name):
    done = java(folder, name, b"0")
    assert done.stdout.decode("utf-8", "surrogateescape") == Flat.interpreter(SAMPLE, "0").stdout
    assert done.stderr.splitlines()[-1] == b"trap: subscript out of range at line 40000"
    assert done.returncode == 70


@pytest.fixture(autouse=True)
def _file_names_in_utf8(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@needs_java
@pytest.mark.parametrize("name", ["fib", "2 cafés-crème"])
def test_plain_java_runs_a_class_named_after_its_file(name, artifact, tmp_path):
    (tmp_path / f"{name}.class").write_bytes(write("jvm", "artifact", artifact, name))
    assert_runs_like_the_sample(tmp_path, name)


@needs_jasmin
@pytest.mark.parametrize(("name", "taken"), [("2 cafés", "_2_cafés"), ("swap", "_swap")])
def test_jasmin_assembles_the_listing_into_the_same_program(name, taken, artifact, tmp_path):
    (tmp_path / "listing.j").write_text(write("jvm", "assembly", artifact.source, name), "ascii")
    subprocess.run(["jasmin", "-d", tmp_path, tmp_path / "listing.j"], check=True, timeout=60)
    assert_runs_like_the_sample(tmp_path, taken)


@pytest.mark.parametrize("name", ["", "v1.2", "a;b", "[x]", "-x", "a\nb"])
def test_a_file_name_that_cannot_name_a_class_is_refused(name, artifact):
    with pytest.raises(TargetError, match="cannot name one"):
        write("jvm", "artifact", artifact, name)


def test_different_names_stay_different():
    names = ["a", "_a", "a.1", "a$1", "a.1.1", "a.b", "a$2e$b", "a\n", "a.01", ""]
    assert len(set(map(member_name, names))) == len(names)
