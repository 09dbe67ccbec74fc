import pytest

from stagewise.compiler import read
from stagewise.languages import syntax as s
from tests.languages.sources.samples import printed, refusal


def test_declarations_stay_where_they_stand():
    program = read("{ var b[2] : boolean proc p() { } repeat exit when b[1] until true }", "csc488")
    leave = s.If(s.Index("b", (s.Const(1),)), (s.Break(),))
    assert program.main.body == (
        s.Declare(s.Variable("b", "truth", ((1, 2),))),
        s.Define(s.Procedure("p", (), (), result=None)),
        s.Repeat((leave,), s.TRUE),
    )


def test_space_and_comments_may_stand_inside_a_sign():
    spaced = "{ var a[0 . . 1] : boolean a[0] : % c\n = 1 < = 2 and 1 > = 2 or 1 not = 2 }"
    tight = "{ var a[0..1] : boolean a[0] := 1 <= 2 and 1 >= 2 or 1 not= 2 }"
    assert read(spaced, "csc488") == read(tight, "csc488")


def test_an_inner_name_hides_an_outer_one_of_any_kind_to_the_end_of_its_scope():
    text = "{ var x : integer { func x() : integer { result 4 } put x() } put x }"
    assert printed(text, "csc488") == "40"


def test_a_string_has_no_escapes_and_no_comments():
    assert printed('{ put "\\n%\\" }', "csc488") == "\\n%\\"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("var x : integer", "expected a statement or a declaration, but found '}'"),
        ("var x : integer x = 1", "expected '(', ':=' or '[', but found '='"),
        ("if true then put 1", "expected ',', 'else', 'fi', a statement or an operator, but"),
        ("put -2147483648", "is too large: the limit is 2147483647"),
        (f'put "{"a" * 256}"', "a string holds at most 255 characters"),
        ("var a[0] : integer put 1", "the lower bound 1 exceeds the upper bound 0"),
        ("var total : integer put totl", "1:27: 'totl' is not declared; did you mean 'total'?"),
        ("proc p() { put x } var x : integer p()", "'x' is not declared"),
        ("proc p(x : integer) { var x : integer put x } p(1)", "'x' is declared already"),
        ("forward proc p(a : integer, a : integer) p(1, 2)", "'a' is declared already"),
        ("forward proc p() { proc p() { } p() }", "'p' is declared 'forward' but given no body"),
        ("forward proc p() func p() : integer { } put 1", "'p' differs from its 'forward' head"),
        ("var a[2, 2] : integer put a[1]", "'a' takes 2 subscripts, not 1"),
        ("var a[2] : integer put a[true]", "a subscript must be an integer, but this is a boolean"),
        ("var b : boolean b := 1", "the value assigned here must be a boolean"),
        ("var b : boolean get b", "what 'get' fills must be an integer"),
        ("put 1 < 2", "what 'put' writes must be an integer"),
        ("put (1 = true ? 1 : 2)", "the right side must be an integer"),
        ("put (true ? 1 : false)", "the second must be an integer"),
        ("while 1 do exit end", "a condition must be a boolean"),
        ("proc p(b : boolean) { } p(0)", "the argument for 'b' must be a boolean"),
        ("proc p() { } put p()", "'p' is a procedure, so it has no value"),
        ("func f() : integer { } f()", "'f' is a function: its value must be used"),
        ("func f() : boolean { result 1 } put 1", "the result of 'f' must be a boolean"),
        ("func f() : integer { return } put 1", "'return' must stand directly in a procedure"),
        ("result 1", "'result' must stand directly in a function"),
        ("repeat { proc p() { exit } p() } until true", "'exit' must stand inside a loop"),
    ],
)
def test_a_fault_is_reported_with_its_cause(text, error):
    assert error in refusal(f"{{ {text} }}", "csc488")
