import shutil
from unittest import mock

import pytest

from tests.cli.command import stagewise
from tests.mutation.mutants import FORMATS, SOURCES, complaint, complaints


@pytest.mark.parametrize("format_", FORMATS)
def test_a_damaged_file_gives_a_result_or_a_clear_error(format_, tmp_path):
    if format_.startswith("jvm") and not shutil.which("java"):
        pytest.skip("java is not installed")
    assert list(complaints(format_, seed=0, count=8, folder=tmp_path)) == []


def test_a_reader_that_crashed_would_be_noticed():
    with mock.patch("stagewise.compiler.sources.check_size", side_effect=KeyError):
        assert "internal error" in complaint(SOURCES[0])


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("(Push 77)", "(Push 70000)"), ("(Push 77)", "(Ldc 5000000000 False)")],
)
def test_an_operand_that_a_class_file_cannot_hold_is_reported_at_its_line(right, wrong, tmp_path):
    flags = "--target", "jvm", "--dump-after", "shorten-constants", "-o", tmp_path / "A.class"
    dump = stagewise("compile", "-", "--language", "while", *flags, stdin="write 77").err
    line = dump[: dump.index(right)].count("\n") + 1
    edited = dump.replace(right, wrong)
    result = stagewise("compile", "-", "-o", tmp_path / "B.class", stdin=edited)
    assert result.err.startswith(f"<stdin>:{line}:")
