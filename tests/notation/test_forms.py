import pickle
from fractions import Fraction

import cloudpickle
import pytest

from stagewise import Language, Node, Span
from stagewise.notation import Notation
from tests.notation.shapes import *  # noqa: F403

# ruff: noqa: F405

X, Y, ONE = Var("x"), Var("y"), Number(1)
Infix = stage(INFIX, precedence=PRECEDENCE)
Blocks = stage(
    {**INFIX, **BLOCKS, Top: "top\n    {body}"}, Top, precedence=PRECEDENCE, labels=[Label]
)
Scheme = stage(
    {
        **ATOMS,
        Nil: "'()",
        Call: "({function} {args})",
        Let: "(let ({bindings: [{} {}] ...}) {body})",
    },
    names=r"[^\s()\[\]\"']+",
    comment=";",
)


@pytest.mark.parametrize(
    ("tree", "text"),
    [
        (Binary(Binary(X, "-", Y), "-", ONE), "x - y - 1"),
        (Binary(X, "-", Binary(Y, "-", ONE)), "x - (y - 1)"),
        (Binary(X, "^", Binary(Y, "^", ONE)), "x ^ y ^ 1"),
        (Binary(Binary(X, "+", Y), "*", Binary(X, "^", Y)), "(x + y) * x ^ y"),
        (Binary(Binary(X, "<", Y), "<", ONE), "(x < y) < 1"),
        (Binary(X, "-", Number(-1)), "x - -1"),
        (Unary("-", ONE), "-(1)"),
        (Unary("-", Unary("-", X)), "-(-x)"),
        (Unary("--", X), "--x"),
        (Unary("not", X), "not(x)"),
    ],
)
def test_parentheses_stand_only_where_they_are_needed(tree, text):
    assert_written(Infix, tree, text)


def test_a_reader_may_add_parentheses_and_leave_out_spaces():
    assert Infix.parse("((x))-1\n  *y") == Binary(X, "-", Binary(ONE, "*", Y))


@pytest.mark.parametrize(
    ("forms", "tree", "text"),
    [
        ({Call: "call {function}({args, ...})"}, Call(X, (Y, ONE)), "call x(y, 1)"),
        ({Call: "call {function}({args, ...})"}, Call(X, ()), "call x()"),
        ({Call: "[{args :: ...} | {function}]"}, Call(X, (Y, Y)), "[y :: y | x]"),
        ({Let: "let {bindings: {} = {} and ...} in {body}"}, Let((("a", X), ("b", Y)), X),
         "let a = x and b = y in x"),
        ({Let: "let {bindings: {1} as {0};} in {body}"}, Let((("a", X), ("b", Y)), X),
         "let x as a; y as b; in x"),
        ({Record: "{{{fields: {}: {}, ...}}}"}, Record({"a": X, "b c": Y}), '{a: x, "b c": y}'),
        ({Members: "#[{members}]"}, Members({10, 9}), "#[9 10]"),
        ({At: "<{point: {name}@{x}}>"}, At(Point(3, "p")), "<p@3>"),
        ({Paint: "paint {wet?wet }{colour}"}, Paint(Colour.RED, True), "paint wet RED"),
        ({Paint: "paint {colour} {wet}"}, Paint(Colour.end, False), "paint end false"),
        ({Paint: ["red{colour=RED}{wet=True}"]}, Paint(Colour.RED, True), "red"),
        ({Paint: ["red{colour=RED}{wet=True}"]}, Paint(Colour.RED, False),
         "\\(Paint Colour.RED false)"),
        ({Atom: "'{value}"}, Atom(b"\xff"), "'b\"\\xff\""),
        ({Atom: "'{value}"}, Atom("none"), "'\"none\""),
        ({Atom: "'{value}"}, Atom(None), "'none"),
        ({Real: "{value}"}, Real(float("-inf")), "-inf"),
        ({Real: "{value}"}, Var("nan"), '"nan"'),
        ({Number: "r{value}"}, Number(0), "r0"),
        ({Number: "r{value}"}, Var("r0"), '"r0"'),
        ({Binary: "({left}{op}{right})"}, Binary(X, "-", ONE), "(x- 1)"),
    ],
)  # fmt: skip
def test_a_field_of_any_kind_can_be_written(forms, tree, text):
    assert_written(stage({**ATOMS, **forms}), tree, text)


def test_a_record_of_the_library_has_parts_too():
    class Ratio(Node):
        value: Fraction

    ratios = Language("Ratios", Ratio, [Ratio], notation=Notation({Ratio: "{value: {}/{}}"}))
    assert_written(ratios, Ratio(Fraction(-1, 3)), "-1/3")


def test_blocks_are_indented_and_labels_hang_left():
    inner = If(Y, (Assign("a", ONE),))
    tree = Top((Label("L.1"), If(X, (inner,), (Label("L.2"), If(Y, ()))), Assign("else")))
    text = """\
top
  L.1:
    if x:
        if y:
            a = 1
    else:
      L.2:
        if y:
    "else\""""
    assert_written(Blocks, tree, text)
    assert Blocks.parse("; a remark\n\n" + text.replace("    ", "\t").replace("\n", "\r\n")) == tree


def test_a_keyword_is_quoted_only_if_it_could_be_mistaken():
    language = stage({**ATOMS, Let: "let {bindings: {} = {}, ...} in {body} end"})
    assert_written(language, Let((("end", Var("let")),), X), 'let end = "let" in x end')


def test_s_expressions_break_where_a_line_is_too_long():
    a, b = "a" * 45, "b" * 45
    long = Call(Var("f"), (Var(a), Var(b)))
    text = f"(let ([x 1]\n      [set-box!\n        (f\n          {a}\n          {b})])\n  '())"
    assert_written(Scheme, Let((("x", ONE), ("set-box!", long)), Nil()), text)
    assert Scheme.parse("(let ([x 1]) ; a comment\n x)") == Let((("x", ONE),), X)


def test_among_blocks_a_line_may_break_inside_brackets():
    language = stage({**ATOMS, **BLOCKS, Call: "({function} {args})"}, Top)
    tree = Top((If(Call(X, (Var("a" * 50),) * 2), (Assign("y"),)),))
    assert_written(language, tree, f"if (x\n     {'a' * 50}\n     {'a' * 50}):\n    y")


def test_a_production_with_no_form_is_escaped_anywhere():
    tree = Top((Eval(X), If(Binary(Nil(), "+", ONE), (Eval(Y),))))
    text = 'top\n    \\(Eval (Var "x"))\n    if \\(Nil) + 1:\n        \\(Eval (Var "y"))'
    assert_written(Blocks, tree, text)
    assert_written(stage(ATOMS, Top), Top(()), "\\(Top [])")


def test_a_text_that_format_1_would_claim_is_written_in_format_1():
    assert_written(Scheme, Call(Var("Nil"), ()), '(Call (Var "Nil") [])')
    assert_written(Scheme, Call(Var("Nil"), (X,)), "(Nil x)")


def test_parse_reads_format_1_too_and_a_stage_with_no_notation_shows_that():
    tree = Binary(X, "+", ONE)
    assert Infix.parse(Infix.unparse(tree)) == tree
    assert Infix.extend("Bare", notation=None).show(tree) == '(Binary (Var "x") "+" (Number 1))'


def test_a_node_has_its_span_in_the_text():
    tree = Blocks.parse("top\n    if x:\n        a = (y + 1) * 2\n")
    spans = [node.span for node in tree.walk(If | Binary)]
    assert spans == [Span(2, 5, 3, 24), Span(3, 13, 3, 24), Span(3, 14, 3, 19)]


def test_a_notation_is_inherited_and_can_be_extended():
    notation = Infix.notation.extend({Nil: "nil", Number: []}, comment="#")
    later = Infix.extend("Later", notation=notation).extend("Last", remove=[Call])
    assert later.show(Binary(Nil(), "+", ONE)) == "nil + \\(Number 1)"
    assert later.parse("nil # nothing") == Nil()


def test_a_stage_travels_with_its_notation():
    copy = pickle.loads(cloudpickle.dumps(stage(INFIX, precedence=PRECEDENCE)))
    assert_written(copy, Binary(X, "+", ONE), "x + 1")


def test_a_notebook_shows_a_tree_in_its_notation():
    class Less(Node):
        names: tuple[str, ...]

    Language("Order", Less, [Less], notation=Notation({Less: "{names < ...}"}))
    assert ">a &lt; b<" in Less(("a", "b"))._repr_html_()


@pytest.mark.parametrize(
    ("language", "wrap", "leaf", "root"),
    [
        (Infix, lambda e: Binary(X, "-", e), X, lambda e: e),
        (Scheme, lambda e: Let((("x", e),), X), X, lambda e: e),
        (Blocks, lambda s: If(X, (s,)), Assign("x"), lambda s: Top((s,))),
    ],
)
def test_a_tree_may_be_100_000_deep_and_its_text_stays_linear(language, wrap, leaf, root):
    for _ in range(100_000):
        leaf = wrap(leaf)
    text = language.show(tree := root(leaf))
    assert len(text) < 100_000 * 400
    assert language.parse(text) == tree
