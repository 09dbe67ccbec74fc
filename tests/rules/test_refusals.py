import pytest

from stagewise import SchemaError, SourceError, ruleset
from stagewise.languages.core import Core
from stagewise.languages.desugaring import Conditionals, NoStrict
from tests.rules.lisp import Plain, Sugar


def refusal(source, target, text):
    with pytest.raises(SchemaError) as caught:
        ruleset(source, target, f"# a comment\n\n{text}", name="mine")
    assert isinstance(caught.value, SourceError)
    assert str(caught.value).startswith(f"mine, line {3 + text.count(chr(10))}: ")
    return caught.value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x + 0", "expected a rule"),
        ("x + => x", "expected a name or a value"),
        ("x + 0 =>", "expected a name or a value"),
        ("x + (0 => x", "expected ')'"),
        ("x + 0 => x when", "expected a name or a value"),
        ("x + 0 => x x", "did not expect 'x'"),
        ("x => x + 0", "a left side is a node"),
        ("x + 0 => y", "y is not bound"),
        ("x + A => x when B > 0", "B is not bound"),
        ("x + A => x when A != INT_MAXX", "did you mean 'INT_MAX'"),
        ("x + y => x when y == 0", "a capital stands for a constant"),
        ("x * A => x << log2(A) when ispow2(A)", "did you mean 'is_pow2'"),
        ("x * A => x << log(A)", "did you mean 'log2'"),
        ("x * A => x << log2(A, 2)", "takes one argument"),
        ("x * y => x << log2(y)", "y has no value"),
        ('x + A => x when A < "b"', "only numbers"),
        ("x op A => x when op < 3", "only numbers"),
        ("x op A => x << log2(op)", "only numbers"),
        ("x & 4294967295 => x", "does not fit"),
        ("x + A => x when A < 4294967296", "does not fit"),
        ("x & y => x && y", "And is not in Core"),
        ("x || y => x | y", "Or is not in Core"),
        ("x + 0 => print x", "not PrintNumber"),
        ("(Binry op x y) => x", "did you mean 'Binary'"),
        ('(Binary "**" x y) => x', "Binary.op holds"),
        ('(Binary "+" x) => x', "needs its right"),
        ("x + 0 => x fresh x", "x is bound already"),
        ("x + 0 => " + "~" * 500 + "x", "nests at most"),
        ("x" + " + 1" * 2_000 + " => x", "nests at most"),
        ("a: x + 0 => x\na: x * 1 => x", "line 3 is called a too"),
    ],
)
def test_a_wrong_rule_is_refused_at_its_line(text, message):
    assert message in refusal(Core, Core, text).message


def test_an_if_in_place_of_when_gets_a_hint():
    assert "starts with `when`" in refusal(Core, Core, "x * A => x if A == 1").message
    assert "starts with `when`" in refusal(Sugar, Sugar, "(+ x A) => (+ A x) if A > 0").message
    assert "`when`" not in refusal(Core, Core, "x * A => if A == 1").message


def test_the_column_is_that_of_the_fault():
    assert refusal(Core, Core, "  name: x + 0 => x - why").column == 22


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(when p e) => (when e p)", "When is not in Plain"),
        ("(when p e) => (and p e)", "And is not in Plain"),
        ("(and e es ...) => (and es ... e)", "And is not in Plain"),
        ("(and e es ...) => (and es ... es ...)", "And is not in Plain"),
        ("(and e es ...) => (if e es #f)", "needs them here too"),
        ("(and e) => (+ e ...)", "needs a name that has `...`"),
        ("(and a ... b ...) => #t", "at most one `...`"),
        ("(when p ... e) => p", "only an item of a list"),
        ("(when p e) => (if p e)", "not ')'"),
        ("(when p e) => (Int INT_MAX)", "has no `width`"),
        ("(let ([x e]) b) => (lambda (e) b)", "holds str, but e is Expr"),
        ("(when p e) => p\n(if (when p e) x y) => x", "is rewritten first"),
    ],
)
def test_a_rule_must_fit_both_stages(text, message):
    assert message in refusal(Sugar, Plain, text).message


def test_every_production_that_is_removed_needs_a_rule():
    with pytest.raises(SchemaError, match="does not handle And, Or"):
        ruleset(Sugar, Plain, "(when p e) => (if p e #f)")


@pytest.mark.parametrize(
    ("rule", "why"),
    [("p && q => (p != 0) & (q != 0)", "takes q out"), ("p && q => p ? q != 0 : p", "repeats p")],
)
def test_a_rule_that_removes_a_production_needs_no_guard(rule, why):
    assert why in refusal(NoStrict, Conditionals, f"p || q => p ? 1 : q != 0\n{rule}").message


@pytest.mark.parametrize(
    "text",
    [
        "x + 0 => x \n y + 0 => 0 + y",
        "x + A => A + x \n x + 1 => 1 + x",
        "x + y => y + x \n x + 0 => x",
        "x - x => 0 \n (a + b) - (a + b) => 0",
        "x * 0 => 0 \n (y + 1) * 0 => 0",
        "x op 0 => x \n x | 0 => x",
        "x * A => x << log2(A) when is_pow2(A) \n x * 4 => x << 2",
        "x * A => x when A == 1 \n y * B => y when B == 1",
    ],
)
def test_a_rule_behind_a_wider_one_is_refused(text):
    assert "that on line 3 takes all" in refusal(Core, Core, text).message


@pytest.mark.parametrize(
    "text",
    [
        "x + 0 => x \n x + A => A + x",
        "x - x => 0 \n x - y => x + -y",
        "x * 2 => x + x \n x * 2 => x << 1",  # the second is for an operand with an effect
        "x * A => x << log2(A) when is_pow2(A) \n x * 3 => x + x + x",
        "A / B => A / B \n A / 0 => 1 / 0",
    ],
)
def test_a_rule_that_an_earlier_one_leaves_work_for_is_taken(text):
    assert len(ruleset(Core, Core, text).rules) == 2


def test_a_tuple_with_a_rest_covers_the_longer_ones():
    assert "never fire" in refusal(Sugar, Sugar, "(+ a b ...) => a \n (+ a b c ...) => b").message
    assert len(ruleset(Sugar, Sugar, "(+ a b c ...) => b \n (+ a b ...) => a").rules) == 2


def test_stages_that_differ_in_their_effects_cannot_share_rules():
    with pytest.raises(SchemaError, match="differ in `semantics`"):
        ruleset(both := Conditionals | Core, both, "x * 0 => 0")
