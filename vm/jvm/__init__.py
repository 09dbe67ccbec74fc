"""Runs a class file on the JVM that is installed."""

import os
import re
import shutil
import tempfile
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TRAP_EXIT_CODE, InvalidCode, TargetError, Trapped
from stagewise.languages.targets.jvm.instructions import ClassFile
from stagewise.languages.targets.jvm.naming import UNNAMED
from stagewise.processes import Child
from stagewise.vm.jvm.dry_run import dry_run
from stagewise.vm.jvm.launcher import LAUNCHER, STARTED, launcher

OPTIONS = (
    "-Dstagewise.framed=true",  # output comes in frames, for `_relay`; see runtime.j
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",  # the quickest to start
    "-XX:-UsePerfData",  # or a JVM that is killed would leave a file behind
    "-XX:-OmitStackTraceInFastThrow",  # a trap takes its line from the trace
    "-XX:StackReservedPages=0",  # spares a search of every frame when the stack overflows
    "-XX:+DisplayVMOutputToStderr",
    "-XX:-PrintWarnings",
    "-Xlog:disable",
    "-Xrs",  # or SIGTERM would end it with a code that the program could have given
    "-XX:MaxRAMPercentage=75",  # the user has no way to ask for a larger heap
)
# Options in these variables could clash with ours, mix text into the output or stop verification.
IGNORED = {
    "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS",
    "OPENJ9_JAVA_OPTIONS", "IBM_JAVA_OPTIONS", "_JAVA_LAUNCHER_DEBUG",
}  # fmt: skip
# The errors that are the JVM's own. Any other that escapes the program comes of bad code.
EXHAUSTED = (b"OutOfMemoryError", b"StackOverflowError", b"InternalError", b"UnknownError")
LONGEST_MESSAGE = 500  # characters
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
    source = console if meter.steps is None else dry_run(artifact.source, console, meter)
    with tempfile.TemporaryDirectory(prefix="stagewise-") as folder:
        Path(folder, f"{UNNAMED}.class").write_bytes(artifact.data)
        Path(folder, f"{LAUNCHER}.class").write_bytes(launcher())
        with open(Path(folder, "errors"), "a+b", buffering=0) as errors:
            with closing(_start(java, folder, errors)) as jvm, jvm.stdout:
                code = _supervise(jvm, source, console, errors, meter)
            errors.seek(0)
            before, started, after = errors.read().partition(STARTED)
    if not started:
        words = _brief(before) or f"it ended with code {code}, and said nothing"
        raise TargetError(f"{java} does not start a JVM of version 9 or later: {words}")
    return _ending(code, after)


def _start(java: str, folder: str, errors: IO[bytes]) -> Child:
    command = [java, *OPTIONS, "-cp", folder, LAUNCHER]
    environment = {name: value for name, value in os.environ.items() if name not in IGNORED}
    try:
        return Child(command, errors=errors, environment=environment, scratch=folder)
    except OSError as error:
        raise TargetError(f"{java} cannot be started: {error.strerror}") from None


def _supervise(jvm: Child, source: Console, sink: Console, errors: IO[bytes], meter: Meter) -> int:
    alarm = threading.Timer(meter.seconds or 0, jvm.kill)
    try:
        if meter.seconds is not None:
            alarm.start()
        preamble = b""
        while (line := jvm.stdout.readline()) and not line.endswith(STARTED):
            preamble += line
        if line:
            _relay(jvm, source, sink, meter)
        else:  # some launchers complain on standard output
            errors.write(preamble)
        if code := jvm.process.wait():
            meter.spend(0)  # if the alarm ended it, this raises
        return code
    finally:
        alarm.cancel()


def _relay(jvm: Child, source: Console, sink: Console, meter: Meter) -> None:
    """Pass on the program's output, and answer its requests for input.

    The JVM writes frames: a length of two bytes, then that much output. A length of 0 asks for
    input. Input is read only then, so none is wasted and no thread has to wait for it.
    """
    while len(header := jvm.stdout.read(2)) == 2:
        meter.spend(0)
        if length := int.from_bytes(header):
            sink.write(jvm.stdout.read(length))
        elif data := source.read(INPUT_PIECE):
            with suppress(BrokenPipeError):
                os.write(jvm.stdin.fileno(), data)
        else:
            jvm.stdin.close()


def _ending(code: int, errors: bytes) -> int:
    """A program cannot write to standard error, so what is there is a trap or a failure."""
    trap = re.search(rb"(?m)^trap: (.*?)(?: at line (\d+))?\r?$", errors)
    if trap and code == TRAP_EXIT_CODE:
        raise Trapped(trap[1].decode(errors="replace"), int(trap[2] or 0))
    if code < 0:
        raise TargetError(f"the JVM was ended by signal {-code}")
    if code == 0 or not errors:
        return code
    thrown = re.search(rb"java\.lang\.(\w+)", errors)
    if code == 1 and thrown and thrown[1] not in EXHAUSTED:
        raise InvalidCode(f"the class is malformed: {_brief(errors[thrown.start() :])}")
    raise TargetError(f"the JVM could not run the program: {_brief(errors)}")


def _brief(words: bytes) -> str:
    return words.decode(errors="replace").strip()[:LONGEST_MESSAGE]
