import pytest

from stagewise.compiler import compile, execute, interpret, read
from stagewise.compiler.sources import show
from stagewise.languages import syntax as s
from stagewise.languages.outcome import NO_ARM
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
    ("text", "plain"),
    [
        ("if n then DoNothing else n := 1", "if n then skip else n := 1"),
        ("while n do (int m = n; n := m - 1)", "while n do begin int m = n; n := m - 1 end"),
        ("proc f (print 1); proc g(n) (n := 2)", "proc f print 1; proc g(n) n := 2"),
        ("do n > 4: n := m  m: skip od", "do n > 4: n := m; m: skip od"),
        ("select n: skip\n-m: () endselect", "select n: skip; -m: skip endselect"),
        ("print case n of 3: 4 'a': 5 end", "print case n of 3: 4; 97: 5 end"),
        ("print case n of 3 => m | -4, 5 => 6 end", "print case n of 3: m; -4, 5: 6 end"),
        ("case n of 3: skip | otherwise skip end", "case n of 3: skip; otherwise skip end"),
        ("do n: m := (n | 2) | m < 2: skip od", "do n: m := n | 2; m < 2: skip od"),
        ("do n: while m do m := 0 | m: skip od", "do n: while m do m := 0; m: skip od"),
        ("do n: print '|' { | } | m: skip od", "do n: print 124; m: skip od"),
        ("do n: m := n | 2  n | 4: skip od", "do n: m := (n | 2); (n | 4): skip od"),
        ("do n | 1: skip; n | 2: skip od", "do (n | 1): skip; (n | 2): skip od"),
        ("do n: do n | 2: skip od od", "do n: do (n | 2): skip od od"),
        ("do n: if n | 2 then l: skip od", "do n: if (n | 2) then l: skip od"),
        ("case n of 1: m := n | 2 otherwise l: end", "case n of 1: m := (n | 2); otherwise l: end"),
    ],
)
def test_a_spelling_of_the_notes_reads_as_the_plain_one(text, plain):
    assert read(text, "toy") == read(plain, "toy")


def test_bars_join_arms_however_far_into_the_text():
    piece = "print case 2 of 1: 4 | 2: 5 end; {" + " " * 200_000 + "}\n"
    assert printed(piece * 8, "toy") == "5" * 8


def test_an_early_fault_leaves_the_later_bars_unread():
    text = "n n {" + " " * 1_000_000 + "} case n of 1: m := 4 | 2 | 3: skip end"
    assert refusal(text, "toy").startswith("1:3: expected")


def test_donothing_is_still_a_name():
    text = """proc donothing(donothing) return donothing + 1;
    donothing := donothing(6); goto donothing; print 0; donothing: donothing; print donothing"""
    assert printed(text, "toy") == "7"


@pytest.mark.parametrize(
    ("text", "output", "trap"),
    [
        ("case f(2) of f(1): print 7; f(2), f(3): print 8; f(4): print 9 end", "2128", None),
        ("n := 5; case n of n: print 1; 5: print 2 end", "1", None),
        ("case n of g(): print 1; 0: print 2 end", "2", None),
        ("case 1 of n: print 1; otherwise print 2 end; case 1 of n: skip end", "2", NO_ARM),
        ("print case 3 of case 1 of n + 1: 2 end: 7; (n | 3): 8; otherwise 9 end", "8", None),
        ("print case 1 of n: 1; otherwise case 2 of n: 3 end end", "", NO_ARM),
        ("goto l; case 1 of n: l: print 4 end", "4", None),
        ("case a of b: c := 1; d: skip; otherwise skip end; print @d - @c", "4", None),
    ],
)
def test_computed_guards_are_tried_in_order_against_one_value_of_the_subject(text, output, trap):
    procedures = "proc f(k) (print k; return k); proc g() (n := 9; return n);"
    program = read(procedures + text, "toy")
    assert read(show(program, "toy"), "toy") == program
    for outcome in interpret(program), execute(compile(program, "vm", 2)):
        assert (outcome.stdout, outcome.trap) == (output, trap)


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
        ("case n of 2: skip; m: skip; 2: skip end", "1:29: this 'case' has the constant 2"),
        ("case n of 2 | 3: skip end", "1:13: list an arm's guards with ','"),
        ("print case n of 1: 4 | 2 | 3: 5 end", "1:26: the arm could end here or at an earlier"),
        ("print case n of 1: 4 | 2\n-3: 5 end", "2:1: the arm could end here or at an earlier"),
        ("print case n of 1: 4 -3: 5 end", "1:24: expected ';', 'end', 'otherwise', an expression"),
        ("l: n := 1 | m: skip", "1:14: expected '(', ';', '[', an operator or the end"),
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
