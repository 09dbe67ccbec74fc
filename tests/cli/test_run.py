import signal
import subprocess

import pytest

from stagewise import __version__
from tests.cli.command import stagewise, started
from tests.targets import EVERY_TARGET

SQUARE = "read n;\nif n > 0 && n < 100 then write n * n"


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_the_program_owns_standard_input_and_output(file, target):
    result = stagewise("run", file("p.while", SQUARE), "--target", target, stdin="12\r\n")
    assert result == (0, "144\n", "")


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_trap_gives_its_kind_and_line_and_keeps_the_output(file, target):
    result = stagewise("run", file("p.while", "write 1;\n\nwrite 1 / x"), "--target", target)
    assert result == (70, "1\n", "p.while:3: trap: division by zero\n")


def test_the_exit_code_is_that_of_main(file):
    name = file("p.c", "int main(void) { return 456; }")
    assert stagewise("run", name).code == stagewise("interpret", name).code == 200


@pytest.mark.parametrize(
    "text", ["write 7", "print 7; printchar(10)", "{ put 7, newline }"], ids=["while", "toy", "488"]
)
def test_a_program_on_standard_input_needs_no_language(text):
    assert stagewise("run", "-", stdin=text) == (0, "7\n", "")


@pytest.mark.parametrize(
    ("name", "encoding", "newline"),
    [
        ("P.WHILE", "utf-8", "\n"),
        ("mon été 2.while", "utf-8-sig", "\r\n"),
        ("p.while", "utf-16", "\r\n"),
        ("p.while", "latin-1", "\r"),
    ],
)
def test_a_file_runs_however_it_was_saved(file, name, encoding, newline):
    data = "// café\n\twrite 1;\nwrite 2".replace("\n", newline).encode(encoding)
    assert stagewise("run", file(name, data)) == (0, "1\n2\n", "")


def test_trace_shows_each_instruction_that_is_counted(file):
    result = stagewise("run", file("p.while", "x := 6; write x * 7"), "-O0", "--trace", "--counts")
    traced = [line for line in result.err.splitlines() if "stack" in line]
    assert result.out == "42\n"
    assert f"instructions: {len(traced)}\n" in result.err


def test_time_passes_has_a_row_for_each_pass(file):
    rows = stagewise("run", file("p.while", "skip"), "--time-passes").err.splitlines()
    listed = stagewise("passes", "--brief").out.splitlines()
    assert [row.split()[0] for row in rows[1:-1]] == [line.split()[0] for line in listed]


def test_version_and_help():
    assert stagewise("--version") == (0, f"stagewise {__version__}\n", "")
    assert "--dump-after" in stagewise("run", "--help").out


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_ctrl_c_stops_a_running_program(file, target):
    name = file("p.while", "write 1; read x; while true do skip")
    with started("run", name, "--target", target) as process:
        assert process.stdout.readline() == b"1\n"
        process.stdin.write(b"5\n")
        process.stdin.flush()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_closed_pipe_ends_the_program_quietly(file, target):
    with started(
        "run", file("p.while", "while true do write 12345"), "--target", target
    ) as process:
        assert process.stdout.readline() == b"12345\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_a_target_that_cannot_scan_names_the_file_and_the_line_of_the_call(file, level):
    file(
        "p.c", '#include <stdio.h>\nint main(void) {\n  int n;\n  scanf("%d", &n);\n  return n;\n}'
    )
    err = stagewise("run", "p.c", "--target", "csc488", level).err
    assert err.startswith("stagewise: p.c: line 4: ") and "scanf" in err
