import io
import multiprocessing
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from stagewise import LimitError, Meter, SourceError
from stagewise.compiler import Outcome, compile, execute, read
from stagewise.languages import syntax as s
from stagewise.languages.console import Console
from stagewise.languages.interpreter import interpret
from stagewise.languages.targets.wasm.artifact import loop_depths
from stagewise.languages.targets.wasm.text import wat
from stagewise.vm.wasm.engine import LARGE, MANY_LOOPS, is_large
from stagewise.vm.wasm.loading import load
from stagewise.vm.wasm.runner import run
from tests.passes.building import plus
from tests.passes.wasm.flat import BACK_END, X, line, program, tangle, unless_zero

NODE_SCRIPT = Path(__file__).parents[3] / "docs/targets/wasi.mjs"

HELLO = s.PrintText(b"hello")
SPIN = program(HELLO, s.Label("top"), s.Goto("top"))
CHATTER = program(s.Label("top"), HELLO, s.Goto("top"))
ECHO = program(s.Assign(X, s.ReadNumber(span=line(2))), s.PrintNumber(X), s.Return(X))
ENDLESS = s.Procedure("f", (), (s.Return(plus(s.Call("f", (), span=line(7)), 1)),))
ABYSS = program(HELLO, s.Eval(s.Call("f", (), span=line(9))), procedures=(ENDLESS,))


def needs(name):
    return pytest.mark.skipif(not shutil.which(name), reason=f"{name} is not installed")


def echo(n):
    return execute(BACK_END(ECHO), str(n))


@pytest.mark.parametrize(
    "text", ["0", "255", "+7x", " \t\r\n\v\f-2147483648", "99999999999", "-", "- 1", "", "\b1", ":"]
)
def test_numbers_are_read_and_printed_as_the_definition_does(text):
    got, want = execute(BACK_END(ECHO), text), interpret(ECHO, text)
    assert (got, got.trap, got.line) == (want, want.trap, want.line)


def test_input_and_output_may_be_longer_than_their_buffers():
    copy = (
        s.Label("top"),
        s.PrintByte(X),
        s.Assign(X, s.ReadByte()),
        unless_zero(plus(X, 1), "top"),
    )
    text = "aé\udcff" * 30_000
    binary = BACK_END(program(*copy, s.PrintText(b"z" * 70_000)))
    assert execute(binary, text).stdout == "\0" + text + "z" * 70_000


def test_a_stack_overflow_keeps_the_output_and_has_a_line():
    got = execute(BACK_END(ABYSS))
    assert (got.stdout, got.trap, got.line) == ("hello", "calls nested too deep", 7)


@pytest.mark.parametrize("limit", [{"steps": 1000}, {"seconds": 0.1}])
def test_a_limit_ends_an_endless_loop_and_its_thread(limit):
    with pytest.raises(LimitError):
        execute(BACK_END(SPIN), **limit)
    for thread in threading.enumerate():
        if thread.name == "wasm":
            thread.join(10)
            assert not thread.is_alive()


def test_output_before_a_limit_is_kept():
    console = Console(io.BytesIO())
    with pytest.raises(LimitError):
        run(BACK_END(SPIN), console, Meter(steps=1000))
    assert console.kept() == "hello"


def test_the_count_of_instructions_is_the_least_limit_that_suffices():
    binary = BACK_END(ECHO)
    count = execute(binary, "12", steps=10**30).counts["instructions"]
    assert execute(binary, "12", steps=count) == Outcome("12", 12)
    with pytest.raises(LimitError):
        execute(binary, "12", steps=count - 1)


def test_loops_make_a_module_large_only_if_one_procedure_has_them_all():
    loop = "while x do x := readnumb()"
    together = ";".join([loop] * (MANY_LOOPS + 1))
    apart = ";".join(f"proc p{n} {loop}" for n in range(MANY_LOOPS + 1))
    assert is_large(compile(read(together, "toy"), level=0).code)
    assert not is_large(compile(read(apart, "toy"), level=0).code)


def test_the_depth_in_loops_is_read_past_numbers_that_look_like_opcodes():
    # No locals; loop; i32.const 11; loop; br_table 3 11; end; end; end
    body = bytes([0, 3, 0x40, 0x41, 11, 3, 0x40, 0x0E, 1, 3, 11, 11, 11, 11])
    assert [*loop_depths(body)] == [0, 1, 1, 2, 2, 1, 0]


def test_the_nesting_of_loops_adds_up_over_a_module():
    def module(procedures, nest):
        text = ";".join(f"proc p{n} begin {nest} x := readnumb() end" for n in range(procedures))
        return compile(read(text, "toy"), level=0).code

    assert not is_large(module(1, "while x do " * 50))
    assert is_large(module(12, "while x do " * 50))
    assert not is_large(module(12, "while x do skip; " * 50))


def test_a_large_module_has_the_same_traps_and_limits():
    def padded(flat):
        ballast = s.Procedure("ballast", (), (s.PrintText(b"z" * LARGE), s.Return()))
        return BACK_END(flat.replace(procedures=(*flat.procedures, ballast)))

    got = execute(padded(ABYSS))
    assert (got.stdout, got.trap, got.line) == ("hello", "calls nested too deep", 7)
    for limit in ({"steps": 1000}, {"seconds": 0.1}):
        with pytest.raises(LimitError):
            execute(padded(SPIN), **limit)


def test_a_closed_pipe_ends_the_run():
    class Closed(io.BytesIO):
        def write(self, data):
            raise BrokenPipeError

    with pytest.raises(BrokenPipeError):
        run(BACK_END(CHATTER), Console(io.BytesIO(), Closed()))


def test_threads_do_not_mix_their_runs_or_change_the_stack_size():
    usual = threading.stack_size()
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(echo, range(40))] == [Outcome(str(n), n) for n in range(40)]
    assert threading.stack_size() == usual


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_run_after_its_parent_did():
    echo(1)
    child = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(echo(9).exit_code))
    child.start()
    child.join(30)
    child.kill()
    assert child.exitcode == 9


@pytest.mark.parametrize("waits", [s.Goto("top"), s.Eval(s.ReadByte())])
def test_ctrl_c_stops_a_loop_or_a_read(tmp_path, waits):
    file = tmp_path / "spin.wasm"
    file.write_bytes(BACK_END(program(HELLO, s.Label("top"), waits)).code)
    script = f"""
import io, pathlib, signal, sys
from stagewise.vm.wasm.loading import load
from stagewise.vm.wasm.runner import run
from stagewise.languages.console import Console
class Terminal(io.FileIO):
    def isatty(self): return True
signal.signal(signal.SIGINT, signal.default_int_handler)
binary = load(pathlib.Path({str(file)!r}).read_bytes())
try: run(binary, Console(sys.stdin.buffer, Terminal(1, "w")))
except KeyboardInterrupt: sys.exit(130)
"""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.read(5) == b"hello"
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (130, b"")
        finally:
            process.kill()


def test_a_saved_module_runs_again():
    assert execute(load(BACK_END(ECHO).code), "5") == Outcome("5", 5)


def test_a_module_that_is_cut_short_or_changed_is_refused():
    code = BACK_END(ECHO).code
    for at in range(0, len(code), 7):
        with pytest.raises(SourceError):
            load(code[:at])
        with pytest.raises(SourceError):
            load(code[:at] + bytes([code[at] ^ 0x80]) + code[at + 1 :])


@needs("wat2wasm")
def test_the_text_assembles_to_a_module_that_behaves_the_same(tmp_path):
    for seed in range(8):
        module = BACK_END.until("link-runtime")(tangle(seed))
        binary = [*BACK_END][-1](module)
        (tmp_path / "m.wat").write_text(wat(module))
        subprocess.run(["wat2wasm", "m.wat"], cwd=tmp_path, check=True)
        theirs = load((tmp_path / "m.wasm").read_bytes())
        assert execute(theirs, "3") == execute(binary, "3")


@needs("node")
@pytest.mark.parametrize(
    ("flat", "stdin", "want"),
    [
        (ECHO, "255", (b"255", b"", 255)),
        (ECHO, "x", (b"", b"trap: input is not a number at line 2\n", 70)),
        (ABYSS, "", (b"hello", b"trap: calls nested too deep\n", 70)),
    ],
)
def test_the_same_file_runs_under_node(tmp_path, flat, stdin, want):
    (tmp_path / "m.wasm").write_bytes(BACK_END(flat).code)
    command = ["node", "--no-warnings", NODE_SCRIPT, tmp_path / "m.wasm"]
    done = subprocess.run(command, input=stdin.encode(), capture_output=True, timeout=60)
    assert (done.stdout, done.stderr, done.returncode) == want


@needs("node")
def test_node_survives_many_calls_with_a_large_memory(tmp_path):
    text = """#include <stdio.h>
    int seen[32000000];
    int main(void) { for (int c; (c = getchar()) != -1; seen[c]++) putchar(c); return 3; }"""
    (tmp_path / "m.wasm").write_bytes(compile(read(text, "c"), "wasm").code)
    command = ["node", "--no-warnings", NODE_SCRIPT, tmp_path / "m.wasm"]
    done = subprocess.run(command, input=b"abc" * 10**7, capture_output=True, timeout=60)
    assert (done.returncode, len(done.stdout)) == (3, 3 * 10**7)
