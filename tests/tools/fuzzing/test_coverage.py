"""What the search learns from the code of a pass."""

import linecache

from stagewise import Compiler, rewrite
from stagewise.tools.fuzzing.code import Code, hints_of
from stagewise.tools.fuzzing.coverage import Coverage
from tests.tools.checking.arithmetic import Add, Full, Neg, Num

LIMIT = 77_001


def is_large(e):
    if e.value > LIMIT:
        return "large"
    return None


@rewrite(Full, Full)
def drop_large(e: Add):
    match e:
        case Add(x, Num() as n) if is_large(n):
            return x
        case Add(x, Neg()):
            return e
    return e


def gaps_after(*trees):
    code, arcs = Code(drop_large), {}
    coverage = Coverage(code.codes)
    for tree in trees:
        coverage.traced(drop_large.function, arcs)(tree)
    found = coverage.gaps(code.codes, set().union(*arcs.values()))
    return {linecache.getline(x.file, x.first).strip(): bool(x.branches) for x in found}


def test_a_gap_is_a_line_that_never_ran_or_a_branch_that_went_one_way():
    gaps = gaps_after(Add(Num(1), Num(2)))
    assert gaps['return "large"'] is gaps["return x"] is False
    assert gaps["if e.value > LIMIT:"] is gaps["case Add(x, Neg()):"] is True
    assert "return None" not in gaps


def test_there_is_no_gap_once_every_way_was_taken():
    assert not gaps_after(*(Add(Num(1), x) for x in (Num(2), Num(10**6), Neg(Num(1)))))


def test_hints_come_from_the_pass_and_from_what_it_calls():
    hints = hints_of([Code(drop_large)])
    assert LIMIT in hints.numbers and {Add, Neg} <= {*hints.productions}


def test_a_constant_of_the_pass_is_tried():
    @rewrite(Full, Full)
    def magic(e: Num):
        return Num(0) if e.value == 123_457 else e

    assert Compiler("sums", magic).fuzz(programs=1000).verdict.blamed == "magic"
