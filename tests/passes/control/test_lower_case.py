import pytest

from stagewise import Meter
from stagewise.languages import syntax as s
from stagewise.languages.caseless import Caseless
from stagewise.languages.operators import LARGEST, SMALLEST, wrap
from stagewise.passes.control.lower_case import lower_case
from tests.passes.control.listing import STRATEGIES, code, lowering

SCATTERED = [LARGEST, 7, SMALLEST, 0, 1, 2, 3, 5, SMALLEST + 1, 1000, 1001, 1002, 1004, -40]


def choosing(constants, subjects=()):
    """A program that prints, for each subject, its position among the constants, or -1."""
    arms = tuple(s.Arm((k,), (s.Return(s.Const(i)),)) for i, k in enumerate(constants))
    case = s.Case(s.Var("x"), arms, (s.Return(s.Const(-1)),))
    prints = [s.PrintNumber(s.Call("f", (s.Const(x),))) for x in subjects]
    return s.Program((), (s.Procedure("f", (s.Variable("x"),), (case,)),), s.main_program(*prints))


def tables(constants, target="vm", **options):
    lowered = lowering(target=target).configure("lower-case", **options)(choosing(constants))
    return [[k for k, _ in table.cases] for table in lowered.walk(s.JumpTable)]


@pytest.mark.parametrize("strategy", ["auto", *STRATEGIES])
def test_each_constant_finds_its_arm_and_its_neighbours_do_not(strategy):
    subjects = [wrap(k + step) for k in SCATTERED for step in (-1, 0, 1)]
    lowered = lower_case.configure(strategy=strategy)(choosing(SCATTERED, subjects))
    positions = [SCATTERED.index(x) if x in SCATTERED else -1 for x in subjects]
    assert Caseless.interpreter(lowered, "").stdout == "".join(map(str, positions))


def test_a_linear_search_tries_the_constants_as_written():
    linear = lowering().configure("lower-case", strategy="linear")
    assert code("case a of 7: print 1; 2: print 2 end; print 3", linear) == (
        "if a@0 != 7 goto L1; print 1; goto L3; L1: if a@0 != 2 goto L2; print 2; goto L3; "
        'L2: trap "no arm to take"; L3: print 3; return'
    )


@pytest.mark.parametrize(("strategy", "most"), [("binary", 12), ("hybrid", 14)])
def test_a_search_among_a_thousand_constants_takes_a_dozen_steps(strategy, most):
    def steps(subject):
        Caseless.interpreter(passes(choosing(range(1000), [subject])), "", meter := Meter())
        return meter.used

    passes = lower_case.configure(strategy=strategy)
    assert max(steps(0), steps(999)) <= most + 1  # and one for the call


def test_auto_makes_a_table_of_each_dense_cluster_of_four_or_more():
    assert tables(SCATTERED) == [[0, 1, 2, 3, 5, 7], [1000, 1001, 1002, 1004]]
    assert tables([1, 2, 3]) == tables([0, 100, 200, 300, 400]) == []


def test_a_table_is_never_huge():
    spans = [table[-1] - table[0] for table in tables(SCATTERED, strategy="table")]
    assert spans == [1, 47, 4]


def test_the_jvm_gets_one_table_even_for_sparse_constants():
    assert tables(SCATTERED, "jvm") == [sorted(SCATTERED)]


def test_with_short_words_no_constant_or_table_can_overflow():
    lowered = lowering(target="csc488")(choosing([1, 2, 3, 4, 100_000]))
    first, second, table, *_ = lowered.procedures[0].body
    assert [(b.op, b.right.value) for b in (first, second)] == [("<", 1), (">", 4)]
    assert [k for k, _ in table.cases] == [1, 2, 3, 4]
    assert s.Const(100_000) not in list(lowered.walk(s.Const))


def test_an_arm_that_is_only_a_goto_is_jumped_to_directly():
    case = s.Case(s.Var("x"), (s.Arm((1, 2, 3, 4), (s.Goto("a"),)),), (s.Goto("b"),))
    lowered = lower_case(s.Program((), (), s.main_program(case, s.Label("a"), s.Label("b"))))
    table = s.JumpTable(s.Var("x"), ((1, "a"), (2, "a"), (3, "a"), (4, "a")), "b")
    assert lowered.main.body[0].body == (table,)
