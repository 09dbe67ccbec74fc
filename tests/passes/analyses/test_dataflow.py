import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stagewise.languages import syntax as s
from stagewise.languages.operators import BINARY, LARGEST, NEGATED, SMALLEST
from stagewise.passes.analyses.dataflow import Problem, solve
from stagewise.passes.analyses.intervals import operate, satisfying
from stagewise.passes.analyses.liveness import live_after
from tests.passes.optimise.linear import program


def procedure(body):
    return program(body).procedures[0]


class Counting(Problem):
    """The most statements that may have run, which has no bound in a loop."""

    worst, boundary = float("inf"), 0

    def join(self, a, b):
        return max(a, b)

    def transfer(self, stmt):
        return lambda count: count + 1


def test_paths_are_joined_and_unreached_code_has_no_fact():
    facts = solve(procedure("if @0 < @1 goto L; print @0; L: return; return"), Counting())
    assert facts == [0, 1, 2, 3, None]


def test_a_problem_that_does_not_settle_gets_the_worst_fact_throughout():
    with pytest.warns(RuntimeWarning, match="gave up on p, .*Counting.worst: .* not settled"):
        assert solve(procedure("print @0; L: goto L"), Counting()) == [Counting.worst] * 3


def test_a_procedure_of_another_stage_is_given_up_with_a_warning_unless_quiet():
    nested = s.Procedure("p", (), (s.While(s.TRUE, ()), s.Return()))
    with pytest.warns(RuntimeWarning, match="Linear has no While"):
        assert live_after(nested) == [-1, -1]
    with warnings.catch_warnings(action="error"):
        assert solve(nested, Counting(), warn=False) == [Counting.worst] * 2


def test_widening_settles_a_loop_and_spares_what_comes_before_it():
    class Widened(Counting):
        def widen(self, old, new):
            return self.worst

    assert solve(procedure("print @0; L: goto L"), Widened()) == [0, *[Counting.worst] * 2]


def test_a_slot_is_live_round_a_loop_that_never_ends():
    loop = procedure("L: print @1; @2 = @0; @1 = @2; goto L")
    assert live_after(loop) == [3, 1, 5, 3, 3]


WORDS = st.integers(-40, 40) | st.sampled_from([SMALLEST, SMALLEST + 1, LARGEST - 1, LARGEST])
BETWEEN = st.lists(WORDS, min_size=3, max_size=3).map(sorted)


@settings(max_examples=400, derandomize=True)
@given(BETWEEN, BETWEEN)
def test_an_interval_holds_every_result(x, y):
    (a, b), xs, ys = (x[1], y[1]), (x[0], x[2]), (y[0], y[2])
    for op, meaning in BINARY.items():
        if b or op not in "/%":
            low, high = operate(op, xs, ys)
            assert SMALLEST <= low <= meaning(a, b) <= high <= LARGEST, op
        if op in NEGATED and meaning(a, b):
            low, high = satisfying(xs, op, ys)
            assert low <= a <= high, op
