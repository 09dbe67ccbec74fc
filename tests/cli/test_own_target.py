"""The plugin that docs/add-a-target.md builds, through the command."""

import pytest

from tests.cli.command import stagewise
from tests.test_docs import ROOT, program

TINY = "--target", "vm", "--plugin", "tiny.py"


@pytest.fixture(autouse=True)
def files(file):
    file("tiny.py", program((ROOT / "docs/add-a-target.md").read_text("utf-8")))
    file("p.while", "read n;\nwrite 6 / n")


def test_a_plugins_target_runs_and_traps():
    assert stagewise("run", "p.while", *TINY, stdin="2\r\n") == (0, "3\n", "")
    trapped = 70, "", "p.while:2: trap: division by zero\n"
    assert stagewise("run", "p.while", *TINY, stdin="0") == trapped


def test_its_last_dump_resumes(file):
    dump = stagewise("run", "p.while", *TINY, "--dump-after", "assemble", stdin="2").err
    assert stagewise("run", file("p.dump", dump), *TINY, stdin="3") == (0, "2\n", "")


def test_its_refusal_of_a_program_has_no_traceback(file):
    result = stagewise("run", file("a.toy", "A[1] := 2; print A[1]"), *TINY)
    assert result.err.startswith("stagewise: a.toy: the tiny machine has no ")


def test_it_has_no_file_format():
    assert "no file format" in stagewise("compile", "p.while", *TINY, "-o", "out").err
