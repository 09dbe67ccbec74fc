import operator
import subprocess
import sys

import pandas
import pytest

from stagewise import Pipeline, remark, rewrite, tally
from stagewise.compiler import compile, execute, pipeline, read
from stagewise.experiment import gains, measure
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring import subject
from tests.targets import EVERY_TARGET
from tests.tools.checking import arithmetic as a
from tests.tools.experiment.studies import PROGRAMS, faults


def test_counts_are_the_machines_own_and_go_straight_into_pandas(folder):
    rows = measure("programs", {"plain": pipeline("vm", 0), "best": pipeline("vm")})
    frame = pandas.DataFrame(rows).set_index(["program", "configuration"])
    outcome = execute(compile(read(PROGRAMS["echo.c"], "c"), "vm"), PROGRAMS["echo.in"])
    assert (len(frame), set(frame.status)) == (6, {"ok"})
    assert dict(frame.loc["echo.c", "best"][["instructions", "jumps"]]) == outcome.counts
    assert frame.loc["sum.toy", "best"]["fired.fold"] >= 1
    assert pandas.isna(frame.loc["sum.toy", "plain"]["fired.fold"])
    assert gains(rows, "plain")["best"] < 1


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_every_target_has_a_size_and_can_be_timed(target):
    programs = {n: read(f"x := 1; {'print x; ' * n} print 2", "toy") for n in (1, 9)}
    short, long = measure(programs, {"O1": pipeline(target, 1)}, repeats=2)
    assert (short["status"], long["status"]) == ("ok", "ok")
    assert 0 < short["size"] < long["size"]
    assert 0 < long["run_seconds_min"] <= long["run_seconds"] <= long["run_seconds_max"]
    assert target == "jvm" or short["instructions"] < long["instructions"]


def test_a_users_language_has_its_own_metrics_and_blame():
    programs = {"sub": a.Sub(a.Num(5), a.Num(3)), "add": a.Add(a.Num(1), a.Num(2))}
    pipelines = {
        "none": Pipeline(),
        "right": a.remove_sub >> a.fold_neg,
        "wrong": a.wrong_sub >> a.fold_neg,
    }
    metrics = {"adds": lambda tree, result: len(list(tree.walk(a.Add)))}
    rows = measure(programs, pipelines, metrics=metrics)
    assert [row["adds"] for row in rows] == [0, 1, None, 1, 1, 1]
    assert faults(rows) == [("sub", "wrong", "remove-sub")]


def test_a_users_interpreter_takes_inputs_and_counts_by_its_meter():
    def scaled(tree, factor, meter):
        meter.spend(len(list(tree.walk())))
        return factor * a.evaluate(tree)

    programs = {"p": (a.Sub(a.Num(5), a.Num(3)), 10)}
    pipelines = {"right": a.remove_sub, "wrong": a.wrong_sub}
    right, wrong = measure(programs, pipelines, interpreter=scaled)
    assert (right["status"], right["instructions"]) == ("ok", 4)
    assert (wrong["blamed"], wrong["message"]) == ("remove-sub", "expected 20, not -20")


def test_counters_and_remarks_are_columns_that_are_empty_only_without_the_pass():
    @rewrite(a.remove_sub.source, a.remove_sub.source)
    def survey(e: a.Num):
        if e.value % 2:
            tally("odd sum", e.value)
            remark(e, "{} is odd", e.value)
        return e

    programs = {"odd": a.Add(a.Num(3), a.Num(5)), "even": a.Num(2)}
    rows = measure(programs, {"twice": survey >> survey, "without": a.remove_sub})
    assert [row["counted.survey.odd sum"] for row in rows] == [16, None, 0, None]
    assert [row["remarks.survey"] for row in rows] == [4, None, 0, None]
    assert "remarks.remove-sub" not in rows[0]


def test_the_writing_of_remarks_is_not_in_the_compile_time(monkeypatch):
    clock = [0]
    monkeypatch.setattr(subject, "_cpu_seconds", lambda: clock[0])

    @rewrite(a.remove_sub.source, a.remove_sub.source)
    def chatter(e: a.Num):
        clock[0] += 1
        remark(e, "{}", lambda: clock.__setitem__(0, clock[0] + 100))
        return e

    program = subject.Subject(a.Num(1), (), subject.Method(a.evaluate, operator.eq, {}, None))
    cold, warm = ([*program.rows(Pipeline(chatter))][-1] for _ in range(2))
    assert cold == warm and (warm["compile_seconds"], warm["remarks.chatter"]) == (1, 1)


def test_a_users_language_does_not_load_the_compiler():
    script = (
        "import sys; from stagewise.experiment import measure\n"
        "from tests.tools.checking.arithmetic import *\n"
        "assert measure({'p': Num(1)}, {'c': remove_sub})[0]['status'] == 'ok'\n"
        "assert not {'stagewise.compiler', 'stagewise.languages', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def replacing(old, new):
    @rewrite(Core, Core, optional=True)
    def meddle(e: s.Const):
        return s.Const(new) if e.value == old else e

    return pipeline("vm", 1).insert_before("fold", meddle)


def test_a_wrong_pass_is_blamed_however_long_the_program_runs():
    loop = "while i < {} do i := i + 1; print 7"
    programs = {name: read(loop.format(n), "toy") for name, n in [("short", 3), ("long", 300_000)]}
    rows = measure(programs, {"bad": replacing(7, 8)})
    assert faults(rows) == [("short", "wrong", "meddle"), ("long", "wrong", "meddle")]
    assert [row["instructions"] for row in rows] == [None, None]


def test_a_loop_times_out_by_steps_and_blames_a_pass_only_if_one_made_it():
    programs = {
        "ends": read("while i < 5 do i := i + 2", "toy"),
        "endless": read("while 1 = 1 do i := 3", "toy"),
    }
    rows = measure(programs, {"bad": replacing(2, 0)}, steps=5000)
    assert faults(rows) == [("ends", "timeout", "meddle"), ("endless", "timeout", None)]
    assert all("5,000 steps" in row["message"] for row in rows)


def test_endless_output_is_cut_short():
    program = read(f'while 1 = 1 do print "{"x" * 5000}"', "toy")
    [row] = measure({"p": program}, {"O0": pipeline("vm", 0)})
    assert row["status"] == "timeout" and "printed more than 16 MB" in row["message"]


def test_a_program_that_overflows_the_machine_is_not_counted():
    program = read("x := 300; print x * x", "toy")
    [row] = measure({"p": program}, {"O0": pipeline("csc488", 0)})
    assert row["status"] == "error" and "16 bits" in row["message"]


def test_a_metric_that_cannot_be_sent_is_refused():
    endless = (n for n in range(3))
    with pytest.raises(StudyError, match="no worker can be sent"):
        measure({"p": a.Num(1)}, {"c": a.remove_sub}, metrics={"n": lambda t, r: next(endless)})


def test_only_rows_that_are_ok_on_both_sides_count_in_a_mean():
    def row(program, configuration, n, status="ok"):
        return {"program": program, "configuration": configuration, "status": status, "n": n}

    rows = [row("p", "a", 8), row("q", "a", 2), row("r", "a", 5, "wrong"), row("s", "a", 0)]
    rows += [row("p", "b", 1), row("q", "b", 2), row("r", "b", 500), row("s", "b", 0)]
    rows += [row("p", "c", 1, "timeout")]
    assert gains(rows, "a", "n") == pytest.approx({"a": 1, "b": 0.5})


def test_another_kind_of_trap_is_wrong():
    @rewrite(Core, Core, optional=True)
    def meddle(e: s.Checked):
        return e.replace(trap="no arm to take")

    program = read("int a[2], i = 5; int main(void) { return a[i]; }", "c")
    rows = measure({"p": program}, {"bad": pipeline("vm", 1).insert_before("fold", meddle)})
    assert faults(rows) == [("p", "wrong", "meddle")]


def test_a_row_that_compares_nothing_is_not_ok():
    [starved] = measure({"p": read("read x; write x + 7")}, {"bad": replacing(7, 8)})
    assert starved["status"] == "error" and "want of input" in starved["message"]
    [silent] = measure({"p": a.Num(1)}, {"bad": a.wrong_sub}, interpreter=lambda tree: None)
    assert silent["status"] == "error" and "returns None" in silent["message"]


def test_a_tree_that_a_pass_leaves_alone_is_still_run_by_the_next_stages_interpreter():
    stage = a.remove_sub.source

    @rewrite(stage, stage.extend("Negated", interpreter=lambda tree: -a.evaluate(tree)))
    def forget(e: a.Num):
        return e

    [row] = measure({"p": a.Num(1)}, {"bad": forget})
    assert (row["status"], row["message"]) == ("wrong", "expected 1, not -1")


def test_a_pass_that_errs_only_the_first_time_is_wrong():
    slips = [a.Num(2)]

    @rewrite(a.remove_sub.source, a.remove_sub.source, optional=True)
    def once(e: a.Num):
        return slips.pop() if slips else e

    [row] = measure({"p": a.Num(1)}, {"bad": once})
    assert (row["status"], row["blamed"]) == ("wrong", None)  # leaving a pass out shows nothing


def test_a_pass_that_exits_is_blamed():
    @rewrite(a.remove_sub.source, a.remove_sub.source)
    def leave(e: a.Num):
        sys.exit(0)

    [row] = measure({"p": a.Num(1)}, {"bad": leave})
    assert (row["status"], row["blamed"]) == ("error", "leave") and "SystemExit" in row["message"]


def test_an_infinite_metric_counts_in_no_mean():
    values = {("p", "a"): 4, ("p", "b"): 2, ("q", "a"): float("inf"), ("q", "b"): 1}
    rows = [
        {"program": p, "configuration": c, "status": "ok", "n": n} for (p, c), n in values.items()
    ]
    assert gains(rows, "a", "n") == pytest.approx({"a": 1, "b": 0.5})
