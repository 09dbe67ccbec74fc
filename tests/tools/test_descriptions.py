"""Descriptions of compilers that are unlike ours."""

import pytest

from stagewise import Compiler, SchemaError, SourceError, rewrite
from stagewise.experiment import measure
from stagewise.tools import Target
from stagewise.tools.command import COMMANDS
from tests.cli.command import command_of
from tests.tools.checking.arithmetic import Full, Neg, Num, remove_sub


def compiler_of(interpreter, change=lambda e: e.operand, **keywords):
    stage = Full.extend("Mine", interpreter=interpreter)

    @rewrite(stage, optional=True)
    def strip(e: Neg):
        return change(e)

    return Compiler("mine", strip, suffixes=[".tree"], **keywords)


def statuses(compiler, file, tmp_path):
    rows = compiler.experiment(file("p.tree", "(Neg (Num 3))"), tmp_path / "out", jobs=1)
    return [row["status"] for row in rows]


def test_what_an_interpreter_prints_is_compared(file, tmp_path):
    compiler = compiler_of(lambda e: print(Full.interpreter(e)))
    assert compiler.check(Neg(Num(0))).ok
    verdict = compiler.check(Neg(Num(3)))
    assert (verdict.blamed, repr(verdict.actual)) == ("strip", r"prints '3\n'")
    assert statuses(compiler, file, tmp_path) == ["ok", "wrong"]


def test_with_every_pass_left_out_the_target_still_runs_the_code(file, tmp_path):
    targets = {"odd": Target(execute=lambda e: 99, counts=[])}
    compiler = compiler_of(Full.interpreter, lambda e: e, targets=targets)
    assert statuses(compiler, file, tmp_path) == ["wrong", "wrong"]
    assert (
        command_of(compiler.main, "run", file("p.tree", "(Num 1)"), "--skip", "strip").out == "99\n"
    )


def test_results_that_cannot_be_compared_blame_no_pass(file, tmp_path):
    assert statuses(compiler_of(lambda e: object()), file, tmp_path)[1] == "error"


def test_a_reader_that_raises_costs_only_its_own_file(file):
    compiler = compiler_of(Full.interpreter, read=lambda text: Num(int(text)))
    done = command_of(compiler.main, "check", file("a.tree", "x"), file("b.tree", "1"))
    assert "a.tree: the reader raised ValueError" in done.err
    assert "b.tree: ok" in done.out


def test_a_mistake_in_a_description_is_named():
    with pytest.raises(SchemaError, match="every study has a column 'size'"):
        compiler_of(Full.interpreter, metrics={"size": max})
    with pytest.raises(SchemaError, match="`read_input` must give a list"):
        compiler_of(Full.interpreter, read_input=int).interpret(Num(1), stdin="1")


def test_what_compile_writes_can_be_piped_to_run(file):
    def read(text):
        if not text.isdecimal():
            raise SourceError("expected a number")
        return Num(int(text))

    main = compiler_of(Full.interpreter, read=read).main
    code = command_of(main, "compile", file("p.tree", "7")).out
    assert command_of(main, "run", "-", stdin=code) == (0, "7\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_offers_nothing_that_the_compiler_lacks(command):
    text = command_of(compiler_of(Full.interpreter).main, command, "--help").out
    assert not {"-D", "-S", "--args", "--avoid", "--filter", "--profile"} & {*text.split()}


def test_a_program_that_lacks_its_input_is_told_where_input_comes_from(file):
    main = compiler_of(lambda e, n: n, read_input=lambda text: [int(text)]).main
    program = file("p.tree", "(Num 1)")
    assert "the file NAME.in beside the program" in command_of(main, "check", program).err
    study = command_of(main, "experiment", program, "--out", "study")
    assert "the input is empty" in study.err and "Geometric mean" not in study.out


def test_an_infix_rule_for_a_stage_with_no_notation_is_told_how_to_write_nodes(file):
    done = command_of(compiler_of(Full.interpreter).main, "prove", file("r.rules", "x + 0 => x"))
    assert "Mine has no notation, so write each node as (Production field ...)" in done.err


def test_a_study_of_only_optional_passes_warns_of_no_pass_that_the_user_never_wrote(file):
    main = compiler_of(Full.interpreter, lambda e: e).main
    assert (
        "identity" not in command_of(main, "experiment", file("p.tree", "(Num 1)"), "--out=o").err
    )


def test_a_metric_called_format_is_refused_only_where_it_would_reach_results_csv():
    metrics = {"format": lambda code, result: 7}
    with pytest.raises(SchemaError, match="every study has a column 'format'"):
        compiler_of(Full.interpreter, metrics=metrics)
    rows = measure({"p": Num(1)}, {"c": remove_sub}, metrics=metrics)
    assert rows[0]["format"] == 7
