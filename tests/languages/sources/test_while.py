import pytest

from stagewise.compiler import read
from stagewise.languages import syntax as s
from tests.languages.sources.samples import printed, refusal


def test_sugar_is_left_for_the_passes():
    program = read("new(a[3]); for i := 0 upto 2 do a[i] += -1", "while")
    update = s.Update("+", s.Index("a", (s.Var("i"),)), s.Const(-1))
    loop = s.ForUpto(s.Var("i"), s.Const(0), s.Const(2), (s.Eval(update),))
    main = s.main_program(s.Clear("a", s.Const(0), 3), loop)
    assert program == s.Program((s.Variable("a", bounds=((0, 2),)),), (), main)


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ('write 1; write "a"', "1\na\n"),
        ('write 1; if false then write "\\n"; write 2', "12"),
        ('write "\\\\n"; write 2 // "\\n"', "\\n\n2\n"),
    ],
)
def test_a_write_ends_its_line_unless_some_string_has_a_line_end(text, output):
    assert printed(text, "while") == output


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("write 20 - 3 - 2 * 4 \\ 2", 13),
        ("write !1 < 0", 1),
        ("write 1 || 1 && 0", 1),
        ("write -2147483648", -2147483648),
        ("write 0010", 10),
        ("end := 4; If := 1; write end + If", 5),
        ("if 1 then if 0 then x := 1 else x := 2; write x", 2),
        (";; write 1; break; write 2;", 1),
    ],
)
def test_operators_and_words_are_read_as_defined(text, value):
    assert printed(text, "while") == f"{value}\n"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("x := 1\ny := 2", "2:1: expected ';', an operator or the end of the file, but found 'y'"),
        ("x :=", "1:5: expected an expression, but found the end of the file"),
        ("x := 1 + ;", "1:10: expected an operand, but found ';'"),
        ("x := 1 = !y", "1:10: expected an operand, but found '!', which needs parentheses here"),
        ("x := 1 < 2 < 3", "1:12: comparisons do not chain: found '<'"),
        ("if 1 thn skip", "1:6: expected 'then' or an operator, but found 'thn'; did you mean"),
        ("whlie x do skip", "but found 'x'; did you mean 'while' for 'whlie'?"),
        ("read do", "1:6: expected '(' or a name, but found 'do'"),
        ("x := 1 /* a", "1:8: this comment is never closed"),
        ('write "a\n"', "1:7: this string is not closed on its line"),
        ('write "a\\0"', "1:9: unknown escape"),
        ("x := 1 - 2147483648", "1:10: the number '2147483648' is too large"),
        ("x := -(2147483648)", "1:8: the number '2147483648' is too large"),
        ("new(list[2]); lst[0] := 1", "no 'new' for it comes earlier; did you mean 'list'?"),
        ("a := 1; new(a[2])", "1:1: 'a' is an array, so it needs a subscript"),
        ("new(a[2]); for a := 1 upto 2 do skip", "1:16: 'a' is an array"),
        ("new(a[2]); new(a[2])", "1:16: the array 'a' has a 'new' already"),
        ("new(a[1000001])", "1:5: an array has from 1 to 1,000,000 elements"),
    ],
)
def test_a_fault_is_reported_with_its_place_and_cause(text, error):
    assert error in refusal(text, "while")
