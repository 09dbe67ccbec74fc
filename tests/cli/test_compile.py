import os
from pathlib import Path

import pytest

from tests.cli.command import stagewise
from tests.targets import SUFFIXES


@pytest.mark.parametrize("target", ["vm", "wasm", "sf4", "csc488"])
def test_what_compile_writes_can_be_run(file, target):
    output = "out" + SUFFIXES[target][0]
    assert stagewise("compile", file("p.while", "write 6 * 7"), "-o", output) == (0, "", "")
    assert stagewise("run", output) == (0, "42\n", "")


@pytest.mark.parametrize("target", ["sf4", "csc488"])
def test_assembly_text_can_be_run_however_it_was_saved(file, target):
    text = stagewise("compile", file("p.while", "write 6 * 7"), "-S", "--target", target).out
    saved = text.rstrip().replace("\n", "\r\n").encode("utf-16")
    name = file("OUT" + SUFFIXES[target][1].upper(), saved)
    assert stagewise("run", name) == (0, "42\n", "")


def test_a_warning_has_its_place_and_does_not_stop_the_run(file):
    name = file("p.sf4", "version 1\npushl %1 ; pushl %2\ncall printnumb\nstop")
    code, out, err = stagewise("run", name)
    assert (code, out) == (0, "1")
    assert err.startswith("p.sf4:2:12: warning: this does not run")


def test_the_extension_of_assembly_text_asks_for_it(file):
    stagewise("compile", file("p.while", "write 1"), "-o", "p.wat")
    assert Path("p.wat").read_text() == stagewise("compile", "p.while", "-S").out


def test_a_bytecode_file_can_be_disassembled(file):
    stagewise("compile", file("p.while", "write 4711"), "-o", "p.swb")
    assert "4711" in stagewise("compile", "p.swb", "-S").out


def test_a_failure_leaves_the_output_as_it_was(file):
    assert stagewise("compile", file("p.while", "write"), "-o", file("out.wasm", "old")).code == 1
    assert Path("out.wasm").read_text() == "old"
    assert sorted(os.listdir()) == ["out.wasm", "p.while"]


@pytest.mark.parametrize("output", ["p.while", "./p.while", "link.wasm"])
def test_the_source_is_never_overwritten(file, output):
    os.symlink(file("p.while", "write 1"), "link.wasm")
    assert stagewise("compile", "p.while", "-o", output).code == 1
    assert Path("p.while").read_text() == "write 1"


def test_a_replaced_file_keeps_its_mode(file):
    os.chmod(file("out.wasm", "old"), 0o700)
    stagewise("compile", file("p.while", "write 1"), "-o", "out.wasm")
    assert Path("out.wasm").read_bytes().startswith(b"\0asm")
    assert os.stat("out.wasm").st_mode & 0o777 == 0o700
