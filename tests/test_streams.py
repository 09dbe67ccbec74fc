import os
import subprocess
import sys

import pytest

from tests.cli.command import COMMAND
from tests.targets import EVERY_TARGET

# Standard error gets a line whenever the command waits for a stream.
WATCHED = """
import os, select, sys
from stagewise.cli import main
wait = select.select
select.select = lambda *streams: (os.write(2, b"waits\\n"), wait(*streams))
sys.exit(main())
"""
LINE = "x" * 999


def started(*words, unbuffered="", **streams):
    return subprocess.Popen(
        [sys.executable, "-c", WATCHED, *words],
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        stderr=subprocess.PIPE,
        **streams,
    )


def through_a_full_pipe(*words, unbuffered=""):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with started(*words, unbuffered=unbuffered, stdout=writing) as process, open(reading) as pipe:
        os.close(writing)
        assert process.stderr.readline() == b"waits\n"
        return pipe.read(), process.wait(60)


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_a_program_waits_for_room_in_a_non_blocking_pipe(tmp_path, target):
    (tmp_path / "p.toy").write_text(f'while i < 200 do begin print "{LINE}"; i := i + 1 end')
    words = "run", tmp_path / "p.toy", "--target", target
    assert through_a_full_pipe(*words, unbuffered="1") == (LINE * 200, 0)


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("words", [["interpret"], ["compile", "-S"], ["explore", "-o", "-"]])
def test_every_command_waits_for_room(tmp_path, words, unbuffered):
    (tmp_path / "p.toy").write_text(";".join(f'print "<{n}>{LINE}"' for n in range(200)))
    text, code = through_a_full_pipe(*words, tmp_path / "p.toy", unbuffered=unbuffered)
    assert code == 0 and all(f"{n}>{LINE}" in text for n in range(200))


@pytest.mark.parametrize(
    ("path", "first", "rest"), [("p.while", b"1", b"2"), ("-", b"write 1", b"2 * 2")]
)
def test_a_pause_in_non_blocking_input_is_not_its_end(tmp_path, path, first, rest):
    (tmp_path / "p.while").write_text("read n; write n * 2")
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    os.write(writing, first)
    with started("run", path, cwd=tmp_path, stdin=reading, stdout=subprocess.PIPE) as process:
        heard = process.stderr.readline()
        os.write(writing, rest)
        os.close(writing)
        os.close(reading)
        assert (heard, process.stdout.read()) == (b"waits\n", b"24\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("word", ["passes", "--help"])
def test_a_full_disk_is_reported_once(word, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, word], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"stagewise: No space left on device\n")
