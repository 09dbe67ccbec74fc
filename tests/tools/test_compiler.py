"""A user's own compiler has the command and the tools."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from stagewise import Compiler, Pipeline, SchemaError, rewrite
from stagewise.compiler import built_in
from stagewise.experiment import gains
from stagewise.tools import Format, Frontend, Target
from tests.cli.command import command_of
from tests.tools import stacks
from tests.tools.stacks import Apply, Code, Expr, Number, Trees, emit, fold, pipeline, read, show

ROOT = Path(__file__).parents[2]
PLAIN = Compiler("stacks", pipeline, read=read, suffixes=[".rpn"])
WRONG = """
from stagewise import rewrite
from tests.tools.stacks import *

@rewrite(Trees, Trees, optional=True)
def cancel(e: Apply) -> Expr:
    return Number(1) if e.op == "/" and e.right == Input() else e

def plugin(pipeline, config):
    return pipeline.insert_before("emit", cancel)
"""


def chosen(target, level=1, layout="wide"):
    return pipeline.configure("fold", most=100 if layout == "wide" else 1) if level else emit


def words(code, name):
    return f"{name}: {' '.join(code.words)}"


FULL = Compiler(
    "stacks",
    chosen,
    languages={
        "postfix": Frontend(read, suffixes=[".rpn"], show=show),
        "tree": Frontend(Trees.parse, suffixes=[".tree"], generate=lambda random: "(Input)"),
    },
    targets={
        "words": Target(
            formats=[
                Format(
                    ".bin",
                    lambda c: " ".join(c.words).encode(),
                    lambda b: Code((*b.decode().split(),)),
                ),
                Format(".txt", words, assembly=True),
            ],
            trace=lambda write: lambda code, n: write(code.words[0]) or stacks.run(code, n),
        ),
        "negated": Target(execute=lambda code, n: -stacks.run(code, n), counts=[]),
    },
    levels=[0, 1, 2],
    choices={"layout": ["narrow", "wide"]},
    read_input=lambda text: [int(text or 3)],
    generate_input=lambda random: "5",
    show_result=lambda n: f"= {n}",
    metrics={"<words>": lambda code, result: len(code.words)},
)

plain, full = (partial(command_of, each.main) for each in (PLAIN, FULL))


@pytest.fixture(autouse=True)
def files(file, monkeypatch):
    monkeypatch.setattr("stagewise.tools.experiment.reporting.outputs.can_plot", lambda: False)
    file("p.rpn", "\ufeff1 2 + n +\r\n")
    file("wrong.py", WRONG)


def started(script, *words, shell=False):
    Path("main.py").write_text(script)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = {"env": os.environ | {"PYTHONPATH": str(ROOT), "PATH": path}, "text": True}
    command = words[0] if shell else [sys.executable, "main.py", *words]
    return subprocess.run(command, capture_output=True, shell=shell, **run)


def test_run_and_interpret_print_the_result():
    assert plain("run", "p.rpn") == plain("interpret", "p.rpn") == (0, "10\n", "")
    assert plain("run", "p.rpn", "--counts").err == "instructions: 3\n"
    assert plain("run", "p.rpn", "--counts", "--skip", "fold").err == "instructions: 5\n"
    assert plain("run", "p.rpn", "--counts", "--set", "fold.most=2").err == "instructions: 5\n"


def test_compile_writes_the_last_stage_which_run_reads_back():
    assert plain("compile", "p.rpn") == (0, '(Code ["3" "n" "+"])\n', "")
    assert plain("compile", "p.rpn", "-o", "p.out").code == 0
    assert plain("run", "p.out") == (0, "10\n", "")


def test_a_dump_names_its_language_and_resumes_only_in_its_compiler(file):
    dump = plain("run", "p.rpn", "--dump-after", "fold").err
    assert dump.startswith("; stagewise dump 2: after fold, stage Trees, language stacks\n")
    assert plain("run", file("p.dump", dump.replace("3", "4"))).out == "11\n"
    other = plain("run", file("q.dump", dump.replace("stacks", "lisp")))
    assert other.err.startswith("q.dump:1:1: there is no language 'lisp'")


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("1 x +", 1, "q.rpn:1:3: unexpected x\n1 x +\n  ^\n"),
        (f"1 {2**50} +", 1, "q.rpn:1:3: Trees requires that numbers are small"),
        ("1 0 /", 70, "q.rpn: trap: ZeroDivisionError: "),
    ],
)
def test_a_programs_fault_has_no_traceback(file, text, code, message):
    result = plain("run", file("q.rpn", text))
    assert (result.code, result.err[: len(message)]) == (code, message)


def test_the_flags_are_only_those_that_make_sense():
    usage = "".join(plain(command, "--help").out for command in ("run", "check", "experiment"))
    assert not [word for word in ("--target", "-O ", "--trace", "--stdin", "wasm") if word in usage]


def test_the_command_loads_none_of_the_built_in_compiler():
    script = """
import atexit, sys
from stagewise import Compiler
from tests.tools.stacks import *
ours = ("stagewise.languages", "stagewise.passes", "stagewise.vm", "stagewise.compiler")
atexit.register(lambda: print([name for name in sys.modules if name.startswith(ours)]))
for line in sys.argv[1:]:
    try:
        Compiler("stacks", pipeline, read=read, suffixes=[".rpn"]).main(line.split())
    except SystemExit as stop:
        assert stop.code == 0, line
"""
    lines = [f"{each} p.rpn" for each in ("run", "interpret", "compile", "check")]
    lines += ["passes", "languages", "fuzz --programs 9", "explore p.rpn -o p.html"]
    done = started(script, *lines, "experiment . --out study")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "[]"), done.stderr


def test_fuzz_blames_a_plugin_and_gives_a_command_that_shows_it_again():
    script = """
from stagewise import Compiler
from tests.tools.stacks import *
Compiler("stacks", pipeline, read=read).main()
"""
    found = started(script, "fuzz", "--plugin", "wrong.py", "--jobs", "1")
    report, _, command = found.stdout.partition("to reproduce:\n")
    assert (found.returncode, "wrong: cancel changed the meaning" in report) == (1, True)
    assert command.startswith("python main.py check - --plugin wrong.py <<")
    assert started(script, command, shell=True).stdout.startswith("<stdin>: wrong: cancel")


def test_the_script_is_never_overwritten():
    script = "from tests.tools.test_compiler import PLAIN\nPLAIN.main()\n"
    assert started(script, "compile", "p.rpn", "-o", "main.py").returncode == 1
    assert Path("main.py").read_text() == script


def test_targets_levels_and_choices_are_flags():
    assert full("run", "p.rpn", stdin="10") == (0, "= 13\n", "")
    assert full("run", "p.rpn", "--target", "negated").out == "= -6\n"
    assert full("run", "p.rpn", "--trace") == (0, "= 6\n", "3\n")
    assert full("compile", "p.rpn", "-S").out == "Main: 3 n +"
    assert full("compile", "p.rpn", "-S", "-O0").out == "Main: 1 2 + n +"
    assert full("compile", "p.rpn", "-S", "--layout", "narrow").out == "Main: 1 2 + n +"
    assert "give --target words" in full("run", "p.rpn", "--target", "negated", "--counts").err
    assert full("run", "p.rpn", stdin="many").err.startswith("p.rpn: its input cannot be read")


def test_a_file_is_written_and_read_by_its_format():
    for name in ("a.bin", "b.txt"):
        assert full("compile", "p.rpn", "-o", name).code == 0
    assert Path("b.txt").read_text() == "b: 3 n +"
    assert full("run", "a.bin").out == "= 6\n"
    assert "does not read them" in full("run", "b.txt").err


def test_a_dump_keeps_its_choices(file):
    dump = full("run", "p.rpn", "--target", "negated", "--dump-after", "fold").err
    assert "language postfix, target negated, level 1, layout wide\n" in dump
    assert full("run", file("p.dump", dump)).out == "= -6\n"


def test_check_shrinks_to_source_and_keeps_the_input_that_matters(file):
    result = full("check", file("q.rpn", "3 n n n + + n / +"), "--plugin", "wrong.py")
    assert "shrunk to 1 line:\n  0 n /\n" in result.out
    assert "stacks check - --language postfix --target words -O1 --layout wide" in result.out


def test_a_study_by_default_measures_the_optional_passes():
    with pytest.warns(UserWarning, match="matplotlib"):
        rows = PLAIN.experiment(Path(), "study", {"emit only": emit})
    assert gains(rows, "default") == pytest.approx({"default": 1, "emit only": 5 / 3})
    assert "manifest.json --out" not in Path("study/report.html").read_text()
    assert "default                  0.600" in plain("experiment", ".", "--out", "other").out


def test_a_study_compares_choices_by_a_metric_and_its_manifest_repeats_it():
    first = full("experiment", "p.rpn", "--layouts", "--metric", "<words>", "--out", "a")
    assert first.out.splitlines()[3].split()[:2] == ["wide", "0.600"]
    assert "<words>" not in Path("a/report.html").read_text()
    assert full("experiment", "a/manifest.json", "--out", "b").code == 0
    a, b = (json.loads(Path(each, "manifest.json").read_text()) for each in "ab")
    assert a == b


def test_the_tools_are_functions_too():
    @rewrite(Trees, Trees)
    def swap(e: Apply) -> Expr:
        return e.replace(left=e.right, right=e.left)

    tree = FULL.read("n 2 /")
    assert FULL.interpret(tree, stdin="8") == FULL.execute(FULL.compile(tree), stdin="8") == 4
    assert FULL.check(tree, swap >> emit).blamed == "swap"
    assert FULL.fuzz(programs=20).verdict.ok
    verdict, example = FULL.fuzz(swap >> emit, programs=100)
    assert (verdict.blamed, len(example.split())) == ("swap", 3)
    assert '"name":"emit"' in FULL.explore(tree)


def test_the_built_in_compiler_has_them_as_well():
    Path("p.while").write_text("write 1 + 2")
    with pytest.warns(UserWarning, match="matplotlib"):
        rows = built_in.experiment("p.while", "study", level=1)
    assert [(row["configuration"], row["status"]) for row in rows] == [("O0", "ok"), ("O1", "ok")]
    assert built_in.fuzz(programs=4, target="vm").verdict.ok


def test_with_no_reader_a_program_is_the_text_of_the_first_stage():
    compiler = Compiler("stacks", pipeline)
    assert compiler.read("(Number 3)") == Number(3)
    assert compiler.show(Number(3)) == "(Number 3)"


def test_an_interpreter_that_needs_input_says_where_to_get_it(file):
    needy = Trees.extend("Needy", interpreter=lambda tree, n: n)
    compiler = Compiler("stacks", rewrite(needy, needy, name="same")(fold.function), read=read)
    for command in ("run", "check"):
        assert "read_input" in command_of(compiler.main, command, "p.rpn").err


@pytest.mark.parametrize(
    ("passes", "keywords", "message"),
    [
        (pipeline, {"levels": [0, 1]}, "a function of level"),
        (chosen, {}, "a Pipeline"),
        (Pipeline(), {}, "a pass in it"),
        (pipeline, {"suffixes": ["rpn"]}, "a dot and a word"),
        (chosen, {"choices": {"seed": ["a"]}}, "cannot be called 'seed'"),
        (pipeline, {"targets": {"my target": Target()}}, "one word"),
        (pipeline, {"read": read, "languages": FULL.languages}, "its own reader"),
    ],
)
def test_a_wrong_description_is_refused_at_once(passes, keywords, message):
    with pytest.raises(SchemaError, match=message):
        Compiler("stacks", passes, **keywords)
