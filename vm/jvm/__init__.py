"""Runs a class file on the JVM that is installed."""

import io
import re
import shutil
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TRAP_EXIT_CODE, TargetError, Trapped
from stagewise.languages.targets.jvm.instructions import ClassFile
from stagewise.languages.targets.jvm.naming import UNNAMED
from stagewise.vm.jvm.rehearsal import rehearse

OPTIONS = (
    "-Dstagewise.framed=true",  # see runtime.j
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",  # the quickest to start
    "-XX:-UsePerfData",  # which would leave a file behind a JVM that is killed
    "-XX:-OmitStackTraceInFastThrow",  # a trap takes its line from the trace
    "-XX:StackReservedPages=0",  # spares a search of every frame when the stack overflows
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
)
INPUT_PIECE = 4096  # bytes; no pipe holds fewer, so a write never waits


@runner
def run(artifact: ClassFile, console: Console, meter: Meter) -> int:
    """Run a class in a JVM of its own. Steps are counted only where they are limited."""
    java = shutil.which("java")
    if java is None:
        raise TargetError(
            "there is no `java` on the path: install a Java runtime, version 9 or later "
            "(on Debian or Ubuntu, `apt install default-jre-headless`)"
        )
    source = console if meter.steps is None else rehearse(artifact.source, console, meter)
    with tempfile.TemporaryDirectory(prefix="stagewise-") as folder:
        Path(folder, f"{UNNAMED}.class").write_bytes(artifact.data)
        with tempfile.TemporaryFile(dir=folder) as errors:
            command = [java, *OPTIONS, "-cp", folder, UNNAMED]
            code = _supervise(command, source, console, errors, meter)
            errors.seek(0)
            return _ending(code, errors.read().decode(errors="replace"))


def _supervise(
    command: list[str], source: Console, sink: Console, errors: IO[bytes], meter: Meter
) -> int:
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, stderr=errors)
    except OSError as error:
        raise TargetError(f"{command[0]} cannot be started: {error.strerror}") from None
    alarm = threading.Timer(meter.seconds or 0, process.kill)
    with process:
        try:
            if meter.seconds is not None:
                alarm.start()
            _relay(process, source, sink, meter)
            if process.wait():
                meter.spend(0)  # if the alarm ended it, this raises
        finally:
            alarm.cancel()
            process.kill()
    return process.returncode


def _relay(
    process: "subprocess.Popen[bytes]", source: Console, sink: Console, meter: Meter
) -> None:
    """Input is read only when the program asks, so none is wasted and no thread waits for it."""
    assert process.stdin is not None and isinstance(process.stdout, io.RawIOBase)
    frames = io.BufferedReader(process.stdout)
    while len(header := frames.read(2)) == 2:
        meter.spend(0)
        if length := int.from_bytes(header):
            sink.write(frames.read(length))
        elif data := source.read(INPUT_PIECE):
            with suppress(BrokenPipeError):
                process.stdin.write(data)
        else:
            process.stdin.close()


def _ending(code: int, errors: str) -> int:
    """A program cannot write to standard error, so what is there is a trap or the JVM's own."""
    trap = re.search(r"(?m)^trap: (.*?)(?: at line (\d+))?\r?$", errors)
    if trap and code == TRAP_EXIT_CODE:
        raise Trapped(trap[1], int(trap[2] or 0))
    if code < 0:
        raise TargetError(f"the JVM was ended by signal {-code}")
    if code == 1 and (
        failure := re.search(r"(?ms)^(Error|Exception|Unrecognized|java\.).*", errors)
    ):
        raise TargetError(f"the JVM could not run the program: {failure[0].strip()[:500]}")
    return code
