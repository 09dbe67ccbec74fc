"""The flags that work as those of `opt` do."""

import re
from functools import partial

import pytest

from examples.python_to_x86 import pipeline, read
from stagewise import Compiler
from stagewise.compiler.targets import TARGETS
from tests.cli.command import command_of, stagewise

PROGRAM = """\
proc twice(n) return n * (1 + 1);
proc other(n) if n > 0 && n < 9 then return 1;
print twice(21) + other(0)
"""
BEFORE = "program:\n    x = 2\n    print x * 1 + 0\n"


@pytest.fixture
def source(file):
    return file("p.toy", PROGRAM)


def body(dump):
    return "".join(line for line in dump.splitlines(keepends=True) if not line.startswith(";"))


@pytest.mark.parametrize("target", [name for name in TARGETS if name != "jvm"])
def test_every_dump_in_the_notation_resumes(file, source, target):
    text = stagewise("run", source, "--dump-after=all", "--dump-format=2", "--target", target).err
    dumps = re.findall(r"^; stagewise dump 2.*?^; end of dump\n", text, re.M | re.S)
    assert len(dumps) > 5
    for each in dumps:
        assert stagewise("run", file("saved.txt", each)) == (0, "42", ""), each


def test_a_dump_of_a_dump_keeps_its_format(file, source):
    for version in "12":
        flags = "--stop-after", "fold", "--dump-format", version
        saved = file("p.dump", stagewise("compile", source, *flags).out)
        again = stagewise("compile", saved, "--stop-after", "b-scheme").out
        assert again.startswith(f"; stagewise dump {version}: after b-scheme")


def test_a_dump_before_a_pass_is_the_dump_after_the_one_before_it(source):
    before = stagewise("run", source, "--dump-before", "b-scheme").err
    assert before == stagewise("run", source, "--dump-after", "generate-labels").err != ""


def test_a_dump_before_the_first_pass_resumes(file, source):
    first = stagewise("passes", "--brief").out.split()[0]
    text = stagewise("run", source, "--dump-before", first).err
    assert "after input, stage Surface" in text
    assert stagewise("run", file("p.dump", text)).out == "42"


def test_after_stopping_compile_writes_a_dump_and_run_interprets(source):
    flags = "--stop-after", "assign-slots"
    dump = stagewise("run", source, "--dump-after", "assign-slots").err
    assert stagewise("compile", source, *flags) == (0, dump, "")
    ran = stagewise("run", source, *flags, "--time-passes")
    assert ran.out == "42"
    assert ran.err.splitlines()[-2].startswith("assign-slots")


def test_a_diff_has_only_what_each_pass_changed(source):
    text = stagewise("run", source, "--dump-diff", "--dump-after", "desugar-and-or").err
    assert [line for line in text.splitlines() if line[0] in "+-"] == [
        "--- before desugar-and-or (NoStrict)",
        "+++ after desugar-and-or (Conditionals)",
        "-    if n.1 > 0 && n.1 < 9:",
        "+    if n.1 > 0 ? n.1 < 9 : 0:",
    ]
    everything = stagewise("run", source, "--dump-diff").err
    assert text in everything
    assert "; desugar-times: no change\n" in everything


@pytest.mark.parametrize("target", ["vm", "wasm", "jvm"])
def test_one_procedure_can_be_followed_through_the_passes(source, target):
    text = stagewise(
        "compile", source, "-S", "-O1", "--target", target, "--dump-procedure=twice"
    ).err
    assert "return n@0 * 2\n" in text
    assert re.search(r"(routine |func \$|\.method _)twice", text)
    assert "other" not in text
    assert "; desugar-and-or: no change\n" in text


def test_compile_writes_just_the_procedure_that_is_asked_for(source):
    result = stagewise("compile", source, "--stop-after=fold", "--dump-procedure=twice", "-O1")
    assert result == (0, "; after fold, stage Core\nproc twice(n):\n    return n * 2\n", "")


def test_a_test_of_a_pass_is_a_pair_of_texts(file):
    folded = stagewise("compile", file("before.txt", BEFORE), "--passes", "fold").out
    assert body(folded) == "program:\n    x = 2\n    print x\n"
    assert stagewise("run", "before.txt", "--passes", "fold").out == "2"
    assert stagewise("run", file("after.dump", folded)).out == "2"


def test_on_a_dump_just_the_named_passes_run_whatever_its_level(file, source):
    dump = stagewise("compile", source, "-O0", "--stop-after", "splice-blocks").out
    result = stagewise(
        "run", file("p.dump", dump), "--passes", "distribute,fold,fold", "--time-passes"
    )
    assert result.out == "42"
    assert [line.split()[0] for line in result.err.splitlines()[1:-1]] == [
        "distribute",
        "fold",
        "fold#2",
    ]


def test_a_pass_may_work_on_a_stage_where_only_a_higher_level_has_it(file, source):
    dump = stagewise("compile", source, "-O1", "--stop-after", "globalise-variables").out
    flags = "--passes", "propagate-copies,fold,remove-dead-stores"
    assert stagewise("run", file("p.dump", dump), *flags) == (0, "42", "")


def test_on_a_dump_a_repeated_pass_is_numbered(file):
    flags = "--passes", "fold,reassociate,fold,distribute", "--stop-after", "fold#2"
    dump = stagewise("compile", file("before.txt", BEFORE), *flags).out
    assert "after fold#2, stage Core" in dump
    assert stagewise("run", file("p.dump", dump)).out == "2"


def test_a_text_with_no_header_keeps_its_format_and_takes_passes_of_any_level(file, source):
    for version in "12":
        dump = stagewise("compile", source, "--stop-after=fold", "--dump-format", version).out
        again = stagewise("compile", file("before.txt", body(dump)), "--passes=fold", "-O0").out
        assert again.startswith(f"; stagewise dump {version}: after fold")


@pytest.mark.parametrize(("code", "flag"), [("p.sf4", "--passes"), ("p.swb", "--stop-after")])
def test_a_pass_cannot_be_chosen_for_compiled_code(source, code, flag):
    stagewise("compile", source, "-o", code)
    result = stagewise("run", code, flag, "fold")
    assert result.code == 1
    assert "is compiled already" in result.err


def test_with_no_target_the_text_is_that_of_the_stage_where_the_passes_end(file):
    compiler = Compiler("python", pipeline, read=read, suffixes=[".txt"])
    compile_ = partial(command_of, compiler.main, "compile")
    dump = file("p.dump", compile_(file("p.txt", "print(1 + 2)"), "--stop-after=shrink").out)
    assert compile_(dump, "--passes=uniquify", "-S") == (0, "print(1 + 2)\n", "")


def test_on_source_the_named_passes_are_the_only_optional_ones(source):
    listed = stagewise("passes", "--brief", "--passes", "reassociate,fold,fold,thread-jumps").out
    optional = [line.split()[0] for line in listed.splitlines() if "optional" in line]
    assert optional == ["reassociate", "fold", "fold#2", "thread-jumps"]
    assert stagewise("run", source, "--passes", "fold").out == "42"
    assert "after fold, stage Core" in stagewise("compile", source, "--passes", "fold").out
    assert stagewise("compile", source, "--passes", "fold", "-S").out.startswith("(module")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run p.toy --passes flod", "no pass 'flod'; did you mean 'fold'?"),
        ("run p.toy --passes thread-jumps,distribute", "distribute cannot follow thread-jumps"),
        ("run before.txt --passes distribute,thread-jumps", "it takes Linear, not Core"),
        ("run before.txt --passes thread-jumps", "before.txt:2:5: Var is not in Linear"),
        ("compile before.txt --passes fold -S", "fold gives no code for a target"),
        ("compile p.toy --stop-after fold -o p.wasm", "the output is a dump"),
        ("compile p.toy --stop-after flod", "no pass 'flod'"),
        ("run p.toy --stop-after fold --dump-after b-scheme", "here (desugar-break to fold)"),
        ("run before.txt --passes fold --stop-after distribute", "passes that run here (fold)"),
        ("run p.toy --stop-after fold --trace", "for the target vm, not an earlier stage"),
        ("run p.toy --dump-procedure twise", "procedure 'twise'; did you mean 'twice'?"),
    ],
)
def test_a_mistake_gets_one_message(file, source, words, message):
    file("before.txt", BEFORE)
    result = stagewise(*words.split())
    assert (result.code, result.out) == (1, "")
    assert message in result.err
