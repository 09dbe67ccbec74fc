"""What `compile` writes to a pipe, `run -` reads."""

import os
import pty
import subprocess
from pathlib import Path

import pytest

from tests.cli.command import COMMAND, stagewise


def compiled(file, name):
    assert stagewise("compile", file("p.while", "write 6 * 7"), "-o", name).code == 0
    return Path(name).read_bytes()


def test_binary_code_goes_through_a_pipe_with_no_flag(file):
    code = subprocess.check_output([*COMMAND, "compile", file("p.while", "write 6 * 7")])
    assert stagewise("run", "-", stdin=code) == (0, "42\n", "")


def test_binary_code_is_not_written_to_a_terminal(file):
    ours, terminal = pty.openpty()
    words = [*COMMAND, "compile", file("p.while", "write 1")]
    done = subprocess.run(words, stdout=terminal, stderr=subprocess.PIPE, text=True)
    os.close(ours)
    os.close(terminal)
    assert done.returncode == 1 and "-o OUT" in done.stderr


@pytest.mark.parametrize("name", ["p.swb", "p.sfo", "p.488i"])
def test_binary_code_on_standard_input_tells_its_target(file, name):
    assert stagewise("run", "-", stdin=compiled(file, name)) == (0, "42\n", "")


@pytest.mark.parametrize(("name", "target"), [("p.sf4", "sf4"), ("p.488s", "csc488")])
def test_assembly_text_on_standard_input_is_read_for_the_named_target(file, name, target):
    assert stagewise("run", "-", "--target", target, stdin=compiled(file, name)) == (0, "42\n", "")


@pytest.mark.parametrize("flag", ["--target=sf4", "--target=csc488", "--passes=fold"])
def test_faulty_source_on_standard_input_is_not_taken_for_code(flag):
    faulty = "write 1 +"
    expected = stagewise("run", "-", stdin=faulty)
    assert stagewise("run", "-", flag, stdin=faulty) == expected


def test_binary_code_that_cannot_be_read_is_refused_with_the_cause(file):
    damaged = compiled(file, "p.swb")[:-1]
    assert "neither text nor a valid file" in stagewise("run", "-", stdin=damaged).err
    assert "checksum is wrong" in stagewise("run", "-", "--target", "vm", stdin=damaged).err
    assert "does not read code for jvm" in stagewise("run", "-", "--target=jvm", stdin=damaged).err


def test_webassembly_text_on_standard_input_is_refused_as_its_file_is(file):
    refused = stagewise("run", "-", stdin=compiled(file, "p.wat"))
    assert "<stdin>: stagewise writes .wat files, but does not read them" in refused.err
