import pytest

from stagewise import Language, SchemaError, SourceError
from stagewise.notation import Notation
from tests.notation.shapes import *  # noqa: F403

# ruff: noqa: F405


@pytest.mark.parametrize(
    ("forms", "message"),
    [
        ({Binary: "{left} {op} {right}"}, "every operator has a precedence"),
        ({Atom: "{value}"}, "could belong to"),
        ({Call: "{function} {args}"}, "could belong to"),
        ({If: "if {test} then {then}{orelse? else {orelse}}"}, "to If or to another If"),
        ({Do: "do\n  {body}", Call: "({function}, {args})", **BLOCKS}, "may follow a block of"),
        ({Eval: ";{value}"}, "Eval may start a line with ';'"),
        ({Call: "({function})"}, "of Call: it leaves out {args}"),
        ({Call: "({fucntion} {args})"}, "no field 'fucntion'; did you mean 'function'?"),
        ({Call: "({function} {function} {args})"}, "it has {function} twice"),
        ({Call: "({function, ...} {args})"}, "function holds Expr, which is no list"),
        ({Call: "({function?{function}} {args})"}, "function cannot be optional"),
        ({Call: "call{args?({function} {args})}"}, "{function} would be lost"),
        ({Assign: "{name}{value? =}"}, "must write it"),
        ({Assign: "{name} { value }"}, "{ value } is no hole"),
        ({Assign: "{name} = {value"}, "braces do not match"),
        ({Let: "let {bindings} in {body}"}, "as in {bindings: {} {}}"),
        ({Let: "let {bindings: {} {} {}} in {body}"}, "no part left"),
        ({Paint: "{colour}{wet=3}"}, "wet holds bool, not 3"),
        ({Nil: ""}, "it writes nothing"),
        ({Nil: "0"}, "'0' cannot be a keyword"),
        ({Nil: "..."}, "'...' cannot be a keyword"),
        ({Nil: 3}, "a form is a string"),
        ({Expr: "e"}, "only a production has a form"),
    ],
)
def test_forms_that_could_not_be_read_back_are_refused(forms, message):
    with pytest.raises(SchemaError) as caught:
        Notation({**ATOMS, **forms})
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"precedence": ["+"]}, "a row of precedence is"),
        ({"precedence": [("left", ["+"])]}, "a row of precedence is"),
        ({"precedence": [("left", "?")]}, "no form has it as a keyword"),
        ({"precedence": [("left", Call)]}, "Call has no form"),
        ({"precedence": [("left", If), ("right", If)]}, "two precedences"),
        ({"labels": Label}, "lists"),
        ({"labels": [If]}, "more than one line"),
        ({"labels": [Call]}, "has no form"),
        ({"names": "("}, "no regular expression"),
        ({"names": "[^()]+"}, "must not match a space"),
        ({"comment": "-"}, "a comment starts with a mark"),
        ({"comment": ":"}, "would start a comment"),
    ],
)
def test_a_wrong_setting_is_refused(settings, message):
    with pytest.raises(SchemaError, match=message):
        Notation({**ATOMS, **BLOCKS}, **settings)


def test_a_label_must_not_look_like_the_head_of_a_block():
    forms = {Label: "{name}:", If: "{test}:\n  {then}\nend", Var: "{name}"}
    Notation({**forms, If: "if " + forms[If]}, labels=[Label])
    with pytest.raises(SchemaError, match=r"could belong to|head of a block"):
        Notation(forms, labels=[Label])


def test_a_stage_refuses_bare_forms():
    with pytest.raises(SchemaError, match="give `notation` a Notation"):
        Language("Bare", Expr, [Var], notation=ATOMS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: expected 'if' or a name, not the end of the text"),
        ("a = ", "1:4: expected Expr, not the end of the text"),
        ("a = 1 +\nb = 2", "1:8: expected Expr, not the end of the line"),
        ("if x\n    a", "1:5: expected ':' or an operator, not the end of the line"),
        ("a\nb = (1 + 2", "2:11: expected ')' or an operator, not the end of the text"),
        ("a = x < y < 1", "1:11: "),
        ("a = 1; b = 2", "1:6: unexpected character ';'"),
        ("a = 1 \u2212 2", "1:7: unexpected character U+2212 MINUS SIGN; write - instead"),
        ('a\n"b = 1', "2:1: this string does not end on its line"),
        ('"\\q"', "1:1: the escapes are"),
        ("a\nelse:\n    b", "2:1: "),
        ("a = \\x", "1:6: expected a node in format 1"),
        ("a = \\(Nul)", "1:6: Shapes has no production 'Nul'; did you mean 'Nil'?"),
        ("a = \\(Label \"L\")", "1:5: expected Expr, not Label"),
        ("a = {b: 1, b: 2}", "1:6: a key is given twice"),
        ("a\nb = 1 + nil", "2:9: Nil is not in Less"),
        ("(Top [(Asign)])", "1:7: Less has no production 'Asign'"),
    ],
)  # fmt: skip
def test_a_mistake_in_a_text_has_its_line_and_column(text, message):
    forms = {**INFIX, **BLOCKS, Record: "{{{fields: {}: {}, ...}}}", Nil: "nil"}
    language = stage(forms, Top, precedence=PRECEDENCE)
    with pytest.raises(SourceError) as caught:
        (language.extend("Less", remove=[Nil]) if "Less" in message else language).parse(text)
    assert str(caught.value).startswith(message)
