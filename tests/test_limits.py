"""What docs/limits.md promises."""

import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from stagewise.cli import main
from stagewise.compiler import (
    LimitError,
    SourceError,
    check,
    compile,
    execute,
    interpret,
    pipeline,
    read,
)
from stagewise.languages.sources.limits import NESTING, STATEMENTS
from stagewise.vm.wasm.loading import load
from tests.nested import DIALECTS, nested

DEEP = 10_000
PAST_PYTHONS_LIMIT = 1_100


def in_a_thread(function):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function).result()


def python(code, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, **options
    )


@pytest.mark.parametrize(
    ("language", "shape", "levels"),
    [
        ("while", "parentheses", {"wasm": 2, "vm": 0}),
        ("toy", "operators", {"wasm": 1, "vm": 2}),
        ("csc488", "negations", {"wasm": 0, "vm": 1}),
        ("c", "conjunctions", {"wasm": 2, "vm": 3}),
        ("toy", "blocks", {"wasm": 0, "vm": 2}),
        ("csc488", "ifs", {"vm": 0}),
        ("c", "else-ifs", {"wasm": 2}),
        ("while", "loops", {"wasm": 1}),
    ],
)
def test_nesting_10_000_deep_runs_in_a_thread(language, shape, levels):
    def outputs():
        program = read(nested(language, shape, DEEP), language)
        compiled = [execute(compile(program, *choice), "1") for choice in levels.items()]
        return {outcome.stdout for outcome in (interpret(program, "1"), *compiled)}

    assert in_a_thread(outputs) == {f"{DEEP}\n"}


@pytest.mark.parametrize(
    ("shape", "target", "level", "scheme"),
    [
        ("parentheses", "wasm", 0, "naive"),
        ("conjunctions", "vm", 1, "r"),
        ("else-ifs", "wasm", 1, "b-labels"),
        ("loops", "vm", 2, "b"),
    ],
)
def test_every_stage_of_a_deep_program_can_be_checked(shape, target, level, scheme):
    program = read(nested("c", shape, PAST_PYTHONS_LIMIT), "c")
    verdict = in_a_thread(lambda: check(program, pipeline(target, level, scheme), "1"))
    assert verdict.status == "ok"


def test_the_dumps_of_a_deep_program_are_short_and_read_back(tmp_path, capsys):
    source, dump = tmp_path / "deep.while", tmp_path / "deep.dump"
    source.write_text(nested("while", "parentheses", DEEP))
    module = tmp_path / "deep.wasm"
    assert main(["compile", str(source), "-o", str(module), "--dump-after", "all"]) == 0
    dumps = capsys.readouterr().err
    assert len(dumps) < 2_000 * DEEP
    dump.write_text(dumps.partition("; end of dump")[0])
    module.unlink()
    assert main(["compile", str(dump), "-o", str(module)]) == 0
    assert execute(load(module.read_bytes()), "1").stdout == f"{DEEP}\n"


def test_a_program_of_100_000_lines_runs():
    text = nested("c", "lines", 100_000)
    assert text.count("\n") >= 100_000
    program = read(text, "c")
    compiled = [execute(compile(program, *choice), "1") for choice in [("wasm", 2), ("vm", 0)]]
    assert {outcome.stdout for outcome in (interpret(program, "1"), *compiled)} == {"100000\n"}


@pytest.mark.parametrize(
    ("language", "shape", "limit"),
    [
        ("c", "else-ifs", f"{STATEMENTS:,} statements"),
        ("c", "operators", f"{NESTING:,} levels"),
        ("c", "parentheses", f"{NESTING:,} levels"),
        ("while", "loops", f"{STATEMENTS:,} statements"),
        ("toy", "blocks", f"{STATEMENTS:,} statements"),
        ("csc488", "operators", f"{NESTING:,} levels"),
    ],
)
def test_nesting_past_a_limit_is_refused_before_the_rest_is_read(language, shape, limit):
    with pytest.raises(SourceError, match=f"nested too deeply: the limit is {limit}"):
        read(nested(language, shape, 2 * NESTING) + ' /* "', language)


@pytest.mark.parametrize("language", ["csc488", "c"])
def test_statements_in_a_row_are_not_nesting(language):
    dialect = DIALECTS[language]
    one = dialect.if_[0] % "x > 0" + dialect.assign % "-x" + dialect.if_[1]
    program = read(dialect.program % dialect.then.join([one] * (STATEMENTS + 1)), language)
    assert program.main.body


@pytest.mark.skipif(not hasattr(os, "wait4"), reason="needs a child's peak memory")
@pytest.mark.parametrize("command", [["run"], ["run", "--target", "vm"], ["interpret"]], ids=str)
def test_endless_output_does_not_fill_the_memory_of_the_command(command, tmp_path):
    source = tmp_path / "endless.while"
    source.write_text(f'while true do write "{"x" * 20_000}"')
    # A small parent, since a child's peak starts from that of the process that it was forked from.
    watcher = """if True:
        import os, subprocess, sys
        child = subprocess.Popen([sys.executable, "-m", "stagewise", *sys.argv[1:]], stdout=-1)
        taken = sum(len(child.stdout.read(1 << 20)) for _ in range(300))
        child.stdout.close()
        _, status, usage = os.wait4(child.pid, 0)
        unit = 1 if sys.platform == "darwin" else 1024
        print(taken >> 20, os.waitstatus_to_exitcode(status), usage.ru_maxrss * unit >> 20)
    """
    done = python(watcher, *command, str(source), timeout=120)
    megabytes, exit_code, peak = map(int, done.stdout.split())
    assert (megabytes, exit_code, done.stderr) == (300, 141, "")
    assert peak < 150


def process_state():
    handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
    collector = gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()
    size = threading.stack_size()
    threading.stack_size(size)  # asking resets it
    return sys.getrecursionlimit(), collector, handlers, size, set(threading.enumerate())


@pytest.mark.parametrize("target", ["wasm", "vm"])
@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("write 1", {}),
        ("write 1 / x", {}),
        ("write (", {}),
        ("while true do skip", {"steps": 1_000}),
        ("while true do skip", {"seconds": 0.05}),
        ("while true do write 1", {"seconds": 0.05}),
    ],
)
def test_the_library_leaves_the_process_as_it_found_it(text, limit, target):
    usual = threading.stack_size(1 << 22)
    try:
        before = process_state()
        with suppress(SourceError, LimitError):
            execute(compile(read(text), target), **limit)
        with suppress(SourceError, LimitError):
            interpret(read(text), **limit)
        with suppress(SourceError):
            check(read(text), pipeline(target, 0), steps=1_000)
        assert process_state() == before
    finally:
        threading.stack_size(usual)


def modules_after(code, *arguments):
    done = python(f"import sys; {code}; print(*sys.modules, file=sys.stderr)", *arguments)
    assert done.returncode == 0, done.stderr
    return done.stderr.split()


def test_importing_the_framework_loads_none_of_the_compiler():
    loaded = modules_after("import stagewise")
    assert {name.split(".")[1] for name in loaded if name.startswith("stagewise.")} == {"framework"}
    assert not {"hypothesis", "lark", "pycparser", "rich", "wasmtime"} & set(loaded)


@pytest.mark.parametrize(
    ("name", "text", "unwanted"),
    [("a.while", "write 1", "pycparser"), ("a.c", "int main(void) { return 0; }", "lark")],
)
def test_running_a_program_loads_only_what_it_needs(name, text, unwanted, tmp_path):
    (tmp_path / name).write_text(text)
    code = "from stagewise.cli import main; assert main(['run', sys.argv[1]]) == 0"
    loaded = modules_after(code, str(tmp_path / name))
    assert "wasmtime" in loaded
    heavy = {
        "stagewise.tools.checking",
        "stagewise.testing",
        "stagewise.passes.jvm",
        "rich",
        "hypothesis",
    }
    assert not {*heavy, unwanted} & {*loaded}
