"""The exact line of each jump, label and return that a scheme writes."""

import pytest

from stagewise.languages import syntax as s
from stagewise.languages.outcome import line_of
from tests.passes.control.listing import SCHEMES, core, lowering


def placed(lines, scheme):
    """For a procedure whose head is line 0."""
    program = core("\n".join(["proc f(a, b) begin", *lines, "end"]))
    code = lowering(scheme)(program).procedures[0].walk((s.Goto, s.Branch, s.Label, s.Return))
    return ", ".join(f"{type(each).__name__} {line_of(each) - 1}" for each in code)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            ["while a < b do", "a := a + 1;", "print a"],
            "Label 1, Branch 1, Goto 1, Label 1, Return 0",
        ),
        (
            ["if a < b then", "print a", "else print b;", "print 0"],
            "Branch 1, Goto 1, Label 1, Label 1, Return 0",
        ),
        (
            ["if a < b then begin", "print a;", "return", "end;", "print b;", "return 0"],
            "Branch 1, Return 3, Label 1, Return 6",
        ),
        (
            ["loop", "if a < b then begin", "print a;", "exit end;", "a := 1 end;", "print b"],
            "Label 1, Branch 2, Goto 4, Label 2, Goto 1, Label 1, Return 0",
        ),
        (
            ["print a;", "top:", "print b;", "goto top"],
            "Label 2, Goto 4",
        ),
    ],
    ids=["while", "if", "return", "exit", "goto"],
)
def test_each_lies_on_the_line_of_the_construct_that_made_it(lines, expected, scheme):
    assert placed(lines, scheme) == expected


def test_the_jump_over_an_arm_belongs_to_the_innermost_if():
    lines = ["if a < 1 then print 1", "else if a < 2 then", "print 2", "else print 3;", "print 4"]
    expected = "Branch 1, Goto 1, Label 1, Branch 2, Goto 2, Label 2, Label 1, Return 0"
    assert placed(lines, "b") == expected


def test_a_jump_that_has_become_a_return_lies_on_that_return():
    lines = ["if a < b then", "print a", "else print b;", "return"]
    assert placed(lines, "b") == "Branch 1, Return 4, Label 1, Return 4"
