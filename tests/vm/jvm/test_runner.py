import io
import shutil
import subprocess
import tempfile

import pytest

from stagewise import LimitError, Span
from stagewise.compiler import Outcome, TargetError, execute
from stagewise.languages import syntax as s
from stagewise.languages.console import Console
from stagewise.languages.outcome import ADDRESS, NO_ARM, TOO_DEEP, InvalidCode
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.writer import class_file
from stagewise.vm.jvm import run
from tests.passes.building import plus, procedure
from tests.passes.jvm.flat import X, agreed, array, back_end, program
from tests.targets import needs_java

HERE = Span(12, 1)
ECHO = program(s.PrintText(b"? "), s.PrintNumber(s.ReadNumber()), s.PrintByte(s.ReadByte()))
SPIN = program(s.Label("top"), s.Goto("top"))
CHATTER = program(s.Label("top"), s.PrintText(b"more "), s.Goto("top"))


@needs_java
@pytest.mark.parametrize(
    "stmt",
    [
        s.Trap(NO_ARM, span=HERE),
        s.Eval(s.ReadNumber(span=HERE)),
        s.Eval(s.Checked(s.Const(-1), 0, 3, span=HERE)),
        s.Eval(s.Checked(s.Const(9), 1, 8, ADDRESS, span=HERE)),
        s.Assign(s.Element("a", s.Checked(s.Const(3), 0, 2, span=HERE)), X),
    ],
)
def test_a_trap_keeps_the_output_and_gives_its_kind_and_line(stmt):
    agreed(program(s.PrintText(b"so far"), stmt, variables=[array("a", 3)]), stdin="-x")


@needs_java
def test_returning_70_is_no_trap():
    assert execute(back_end()(program(s.Return(s.Const(256 + 70))))) == Outcome("", 70)


@needs_java
def test_numbers_and_bytes_are_read_as_the_definition_reads_them():
    numbers = [s.PrintNumber(s.ReadNumber()), s.PrintByte(s.ReadByte())] * 3
    rest = [s.PrintNumber(s.ReadByte())] * 4
    agreed(program(*numbers, *rest), stdin=" \v\f\r\n" * 3000 + "+12:-2147483648/99999999999 é")


@needs_java
@pytest.mark.parametrize(("depth", "trap"), [(10_000, None), (-1, TOO_DEEP)])
def test_large_frames_nest_10000_deep_and_endless_calls_trap(depth, trap):
    deeper = s.Assign(s.Slot(400), s.Call("f", (plus(X, -1),)))
    f = procedure("f", 1, s.Branch("==", X, s.FALSE, "end"), deeper, s.Label("end"), s.Return())
    tree = program(s.Eval(s.Call("f", (s.Const(depth),))), procedures=[f])
    assert execute(back_end()(tree)).trap == trap


@needs_java
def test_a_prompt_shows_before_input_is_asked_for():
    screen = io.BytesIO()

    class Keyboard(io.BytesIO):
        def read1(self, size):
            screen.write(b"<typing>")
            return super().read1(size)

    run(back_end()(ECHO), Console(Keyboard(b"42\n"), screen))
    assert screen.getvalue() == b"? <typing>42\n"


@needs_java
def test_a_run_within_its_steps_is_counted():
    outcome = execute(back_end()(ECHO), "7!", steps=8)
    assert (outcome.stdout, outcome.counts) == ("? 7!", {"instructions": 8, "jumps": 0})


@needs_java
@pytest.mark.parametrize("limit", [{"steps": 1000}, {"seconds": 0.2}])
def test_a_limit_ends_an_endless_program(limit):
    with pytest.raises(LimitError):
        execute(back_end()(SPIN), **limit)


@needs_java
@pytest.mark.parametrize("interruption", [BrokenPipeError, KeyboardInterrupt])
def test_an_interrupted_run_ends_and_leaves_no_file(interruption, tmp_path, monkeypatch):
    class Screen(io.BytesIO):
        def write(self, data):
            raise interruption

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(interruption):
        run(back_end()(CHATTER), Console(io.BytesIO(), Screen()))
    assert not list(tmp_path.iterdir())


@needs_java
def test_a_class_that_the_jvm_refuses_is_no_outcome():
    artifact = back_end()(ECHO)
    with pytest.raises(InvalidCode, match="ClassFormatError"):
        execute(artifact.replace(data=artifact.data[:-9]))


def test_without_java_compiling_works_and_running_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    artifact = back_end()(ECHO)
    with pytest.raises(TargetError, match="default-jre-headless"):
        execute(artifact)


def starting_with(*code):
    source = back_end()(ECHO).source
    methods = [
        each.replace(code=(*code, j.Op("return")))
        if (each.name, each.descriptor) == ("main", "()V")
        else each
        for each in source.methods
    ]
    source = source.replace(methods=tuple(methods))
    return j.ClassFile(class_file(source), source)


@needs_java
@pytest.mark.parametrize("steps", [None, 100])
@pytest.mark.parametrize("instruction", [j.Op("iadd"), j.Member("invokestatic", "absent", "()V")])
def test_code_that_does_not_verify_or_link_is_invalid(instruction, steps):
    with pytest.raises(InvalidCode):
        execute(starting_with(instruction), steps=steps)


@pytest.fixture
def java(tmp_path, monkeypatch):
    """Put a script first on the path. `$JAVA` in it is the real one."""
    monkeypatch.setenv("JAVA", shutil.which("java") or "")
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")

    def install(script):
        (tmp_path / "java").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "java").chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("echo no version is set >&2; exit 126", "no version is set"),
        ("echo please install me", "please install me"),
        ("echo java.lang.VerifyError >&2; exit 1", "VerifyError"),
        ("exit 0", "code 0, and said nothing"),
        pytest.param('exec "$JAVA" -Xmx1k "$@"', "Too small", marks=needs_java),
    ],
)
def test_a_java_that_does_not_start_is_quoted_and_is_no_fault_of_the_code(java, script, words):
    java(script)
    with pytest.raises(TargetError, match=words) as caught:
        execute(back_end()(ECHO), "1")
    assert not isinstance(caught.value, InvalidCode)


@needs_java
def test_a_heap_that_is_too_small_is_no_fault_of_the_code(java):
    java('exec "$JAVA" -Xmx16m "$@"')
    with pytest.raises(TargetError, match="OutOfMemoryError") as caught:
        execute(back_end()(program(variables=[array("a", 50_000_000)])))
    assert not isinstance(caught.value, InvalidCode)


@needs_java
def test_the_banner_of_a_wrapper_is_neither_output_nor_failure(java):
    java('printf "Using 17"; echo Warning: old >&2; "$JAVA" "$@"')
    assert execute(back_end()(program(s.PrintText(b"a"), s.Return(s.Const(1))))) == Outcome("a", 1)


@needs_java
def test_a_limit_ends_a_jvm_behind_a_wrapper(java):
    java('"$JAVA" "$@"; exit $?')
    with pytest.raises(LimitError):
        execute(back_end()(SPIN), seconds=0.2)


@needs_java
@pytest.mark.parametrize("name", ["JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS"])
def test_options_in_the_environment_do_not_reach_the_jvm(monkeypatch, name):
    monkeypatch.setenv(name, "-XX:+UseParallelGC -verbose:class")
    assert execute(back_end()(ECHO), "7!") == Outcome("? 7!")


@needs_java
def test_under_plain_java_a_write_that_fails_is_reported(tmp_path):
    (tmp_path / "Main.class").write_bytes(back_end()(CHATTER).data)
    with open(tmp_path / "Main.class", "rb") as unwritable:
        command = ["java", "-cp", tmp_path, "Main"]
        done = subprocess.run(command, stdout=unwritable, stderr=subprocess.PIPE, timeout=60)
    assert done.returncode == 74 and b"IOException" in done.stderr
