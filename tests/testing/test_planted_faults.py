import pytest

from benchmarks.faults import fuzz, judge
from benchmarks.harness import WrongAnswer
from benchmarks.planted import FAULTS
from stagewise.compiler import pipeline, read, show, shrink
from stagewise.compiler.targets import TARGETS


def test_every_fault_can_still_be_planted():
    for fault in FAULTS.values():
        real = pipeline(*fault.config)
        faulty = fault.plugin(real, fault.config)
        assert [each.name for each in faulty] == [each.name for each in real]
        assert faulty[fault.victim].function is not real[fault.victim].function
    assert {fault.config.target for fault in FAULTS.values()} == set(TARGETS)


@pytest.mark.parametrize(
    "name", ["swapped-continuations", "two-variables-in-one-slot", "strict-and"]
)
def test_fuzz_blames_the_faulty_pass_with_a_short_program(name):
    report = fuzz(name, "--jobs", "1", "--programs", "200")
    judge(name, report)
    with pytest.raises(WrongAnswer):
        judge("dropped-trap", report)


def test_shrinking_lets_a_parameter_do_the_work_of_a_variable():
    text = """{ var more : integer
      func f(n : integer) : integer {
        func peek() : integer { put n }
        if more <= 0 then result 0 fi more := 0 put f(0) result n }
      more := 1 put f(1) }"""
    fault = FAULTS["caller-not-restored"]
    passes = fault.plugin(pipeline(*fault.config), fault.config)
    smallest, verdict = shrink(read(text, "csc488"), passes)
    assert verdict.blamed == fault.victim
    assert len(show(smallest, "csc488").splitlines()) <= 10


def test_shrinking_turns_a_variable_into_a_parameter():
    text = """{ var more : integer
      func f() : integer {
        var mine : integer
        proc peek() { put mine }
        if more <= 0 then result 0 fi more := 0 mine := 1 put f(), mine }
      more := 1 put f() }"""
    fault = FAULTS["caller-not-restored"]
    smallest, _ = shrink(read(text, "csc488"), fault.plugin(pipeline(*fault.config), fault.config))
    assert len(show(smallest, "csc488").splitlines()) <= 10
