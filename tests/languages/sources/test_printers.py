import pytest

from stagewise.compiler import read
from stagewise.compiler.sources import show
from stagewise.languages import syntax as s
from tests.languages.sources.samples import SAMPLES

TIDY = [
    ("while", "x := a - (b - c) * -(1) - -2;\nwrite (a < b) == (!c)\n"),
    ("while", "if a then {\n  if b then write 1\n} else read x\n"),
    ("while", 'write 1;\nwrite "\\t\\n\\""\n'),
    ("while", "while x do {\n  {\n    break\n  }\n}\n"),
    ("toy", "x := *@y * (if a then 1 else 2);\nreturn x / 0\n"),
    ("toy", "int a;\nchar b;\nc := b + a + D[0]\n"),
    ("toy", "int a;\nb := a\n"),
    ("toy", "if a then begin\n  l: if b then redo l\nend else print 1\n"),
    ("toy", "proc f(a) begin\n  int b\nend;\ndo f(1): skip od\n"),
    ("csc488", "{ if true then { }\nelse put 1, newline fi }\n"),
    ("csc488", "{\n  var p, q[0..1] : boolean\n  p := true = (p ? false : true = q[1])\n}\n"),
    ("csc488", "{\n  proc p(b : boolean) { }\n  p(not false)\n}\n"),
]


@pytest.mark.parametrize(("language", "text"), TIDY)
def test_tidy_text_is_printed_as_it_was_read(language, text):
    assert show(read(text, language), language) == text


@pytest.mark.parametrize("language", SAMPLES)
def test_reading_undoes_printing(language):
    program = read(SAMPLES[language][0], language)
    assert read(show(program, language), language) == program


@pytest.mark.parametrize("language", SAMPLES)
@pytest.mark.parametrize(
    "stmt",
    [
        s.Continue(),
        s.Goto("nowhere"),
        s.Return(s.Const(3)),
        s.PrintText(b"\xff\n"),
        s.Eval(s.Call("missing", ())),
        s.Assign(s.Var("if"), s.TRUE),
        s.Assign(s.Var("x"), s.Binary("^", s.TRUE, s.TRUE)),
    ],
)
def test_a_tree_that_the_language_cannot_express_raises_value_error(language, stmt):
    with pytest.raises(ValueError):
        show(s.Program((), (), s.main_program(stmt)), language)


def test_while_cannot_write_without_ever_ending_a_line():
    with pytest.raises(ValueError, match="line end"):
        show(s.Program((), (), s.main_program(s.PrintNumber(s.TRUE))), "while")
