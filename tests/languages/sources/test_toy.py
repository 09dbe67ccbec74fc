import pytest

from stagewise.compiler import interpret, read
from stagewise.languages import syntax as s
from tests.languages.sources.samples import printed, refusal


def test_globals_lie_in_the_order_in_which_they_first_appear_as_globals():
    text = "proc f(c) b := c; begin int d = a; d := 1 end; Cs[0] := Row[0]; bool a; int d = c"
    assert read(text, "toy").globals == (
        s.Variable("b"),
        s.Variable("a", "byte"),
        s.Variable("Cs", "byte", ((0, 9),)),
        s.Variable("Row", "word", ((0, 9),)),
        s.Variable("d"),
        s.Variable("c"),
    )


def test_an_array_alone_is_its_address_unless_a_local_hides_it():
    assert printed("x := 0; print A; begin int A = A + 3; print A end; print A", "toy") == "474"


def test_the_main_program_evaluates_what_it_returns_but_exits_with_zero():
    outcome = interpret(read("proc f begin print 1; return 9 end; return f(); print 2", "toy"))
    assert (outcome.stdout, outcome.exit_code) == ("1", 0)


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("If 1 THEN Print 7 DIV 2", "3"),
        ("x := 1; X[0] := 2; print x", "1"),
        ("print 6 | 1 & 3; print 6 or 0; print not 1 = 2", "711"),
        ("print '\\n'; print '\\''; print \"\\0\"", "1039\0"),
        ("print case 1 of otherwise 5; end; case 2 of 2: print 6; end", "56"),
        ("begin l: ; int v = 1; n := n + v; if n < 3 then goto l end; print n", "3"),
        ("times 2 do begin goto l; print 0; l: print 1 end", "11"),
        ("goto l; while 0 do l: print 1", "1"),
    ],
)
def test_words_and_operators_are_read_as_defined(text, output):
    assert printed(text, "toy") == output


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("begin x := 1", "1:13: expected ';', 'end' or an operator, but found the end of the file"),
        ("int do", "1:5: expected a name, but found 'do', which is a reserved word"),
        ("skip { a", "1:6: this comment is never closed"),
        ("print 'ab'", "1:7: expected one character and a closing '"),
        ("int a; char a", "1:13: 'a' is declared already"),
        ("proc f skip; proc f skip", "1:19: 'f' is declared already"),
        ("proc f(a, a) skip", "1:11: 'a' is a parameter already"),
        ("int a[0]", "1:7: an array has at least one element"),
        ("begin int a[2] end", "1:11: an array is declared only at the top"),
        ("loop proc f skip end", "1:11: a procedure is declared only at the top"),
        ("Sum := 1", "1:1: 'Sum' is an array, since it starts with a capital"),
        ("int row[2]; rows[0] := 1", "1:13: 'rows' is not an array; did you mean 'row'?"),
        ("proc f(A) print A[0]", "1:17: 'A' is not an array"),
        ("proc f(a) print @a", "1:17: 'a' is a local, so it has no address"),
        ("proc swap skip; call swop", "1:22: there is no procedure 'swop'; did you mean 'swap'?"),
        ("proc f(a) skip; print f()", "1:23: 'f' takes 1 argument, not 0"),
        ("print case 1 of 97: 1; 'a': 2 end", "1:24: this 'case' has the constant 97 already"),
        ("while 1 do exit", "1:12: 'exit' must stand inside a 'loop'"),
        ("l: skip; redo l", "1:10: 'redo' must stand inside the statement labelled 'l'"),
        ("l: l: skip", "1:4: the label 'l' is in use already"),
        ("done: ; goto dome", "there is no label 'dome' to go to here; did you mean 'done'?"),
        ("l: ; proc f goto l", "1:13: there is no label 'l'"),
        ("times 2 do l: ; goto l", "1:17: 'goto' cannot enter the body of a 'times'"),
        ("begin goto l; int v; l: end", "1:7: 'goto' cannot enter the scope of 'v'"),
    ],
)
def test_a_fault_is_reported_with_its_place_and_cause(text, error):
    assert error in refusal(text, "toy")
