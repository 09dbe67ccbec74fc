import pytest

from benchmarks.faults import fuzz, judge
from benchmarks.harness import WrongAnswer
from benchmarks.planted import FAULTS
from stagewise.compiler import pipeline
from stagewise.compiler.choices import TARGETS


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
