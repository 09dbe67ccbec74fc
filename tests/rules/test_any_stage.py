import enum
import pickle
from dataclasses import KW_ONLY
from random import Random

import cloudpickle
import pytest

from stagewise import Language, Node, Pipeline, SchemaError, SourceError, Span, ruleset
from stagewise.rules import Semantics
from tests.rules.lisp import DESUGAR, Expr, Int, Let, Plain, Prim, Ref, Sugar, When

desugar = ruleset(Sugar, Plain, DESUGAR, name="desugar")


def rewritten(rules, text, stage=Sugar, **how):
    return stage.show(ruleset(stage, stage, rules, **how)(stage.parse(text)))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(when (and) (or))", "(if #t #f #f)"),
        ("(and 1 (and 2) 3)", "(if 1 (if 2 3 #f) #f)"),
        ("(or a t.1 c)", "(let ([t.2 a]) (if t.2 t.2 (let ([t.3 t.1]) (if t.3 t.3 c))))"),
    ],
)
def test_schemes_connectives_are_desugared(before, after):
    assert desugar(Sugar.parse(before)) == Plain.parse(after)


@pytest.mark.parametrize(
    ("rules", "before", "after"),
    [
        ("(+ x 0) => x", "(* (+ (+ a 0) 0) (+ 0 a))", "(* a (+ 0 a))"),
        ('(Prim "+" [x (Int 0)]) => x', "(+ a 0)", "a"),
        ("(if _ x x) => x", "(if (if a 1 1) 2 3)", "(if 1 2 3)"),
        ("(let ([x e]) x) => e", "(let ([a (let ([b 1]) b)]) c)", "(let ([a 1]) c)"),
        ("(let ([x e] ...) b) => ((lambda (x ...) b) e ...)", "(let ([a 1] [b 2]) a)",
         "((lambda (a b) a) 1 2)"),
        ("((lambda (x ...) b) e ...) => (let ([x e] ...) b)", "((lambda (a) ((lambda (b) b))) 1)",
         "(let ([a 1]) ((lambda (b) b)))"),
        ("(+ xs ... 0) => (+ xs ...)", "(+ 1 2 0)", "(+ 1 2)"),
        ("(+ (* x 1) ...) => (+ x ...)", "(* (+ (* a 1) (* b 1)) (+ (* a 1) b))",
         "(* (+ a b) (+ (* a 1) b))"),
        (r"(+ \(Int a) \(Int b)) => \(Int (a + b)) when a < b", "(+ (+ 2 1) (+ 1 2))",
         "(+ (+ 2 1) 3)"),
        ("(Prim op [(Int a) (Int b)]) => (Int (a / b)) when op == \"/\"", "(+ (/ -7 2) (/ 1 0))",
         "(+ -3 (/ 1 0))"),
        ('(Ref "a") => (Ref "b...")', "a", '"b..."'),
        ("(Bool true) => (Int 1)", "(if #t #f 1)", "(if 1 #f 1)"),
    ],
)  # fmt: skip
def test_a_rule_is_written_in_the_notation_or_in_format_1(rules, before, after):
    assert rewritten(rules, before) == after


def test_the_first_rule_that_fits_is_taken_and_its_result_is_left_alone():
    rules = "(+ x 1) => (+ x 2) \n (+ x 2) => (+ x 3) \n (+ x y) => (* x y)"
    assert rewritten(rules, "(+ a 1)") == "(+ a 2)"
    assert rewritten(rules, "(+ a 1)", again=True) == "(* a 3)"


def test_rules_that_undo_each_other_are_stopped():
    with pytest.raises(SchemaError, match="for ever"):
        rewritten("(+ x y) => (+ y x)", "(+ 1 2)", again=True)


def test_a_function_from_python_is_a_condition_or_an_operand():
    functions = {"short": lambda name: len(name) < 3, "value": {"a": 1, "b": "two"}.get}
    rules = "(Ref x) => (Int value(x)) when short(x)"
    assert rewritten(rules, "(+ a c long)", functions=functions) == "(+ 1 c long)"
    with pytest.raises(SchemaError, match="line 1 computed str 'two', not int"):
        rewritten(rules, "b", functions=functions)


def test_a_function_that_gives_none_in_an_arm_of_a_formula_stops_its_rule():
    rule = "(Int a) => (Int (a + (a > 0 ? known(a) : 1)))"
    assert rewritten(rule, "(+ 0 1 5)", functions={"known": {1: 2}.get}) == "(+ 1 3 5)"


def test_a_number_computed_for_a_tuple_of_numbers_does_not_become_a_constant():
    class Vector(Expr):
        items: tuple[int, ...]

    stage = Language("Vectors", Expr, [Int, Vector], semantics=Semantics(constant=Int))
    summed = ruleset(stage, stage, "(Vector [a b]) => (Vector [(a + b)])")
    assert summed(Vector((1, 2))) == Vector((3,))


@pytest.mark.parametrize(
    ("right", "after"),
    [
        ("(Prim op [size(x) ...])", "(+ 1 3)"),
        ("(Prim op [(When size(x) x) ...])", "(+ (when 1 a) (when 3 (or b c)))"),
        ('(Let [["n" size(x)] ...] 0)', "(let ([n 1] [n 3]) 0)"),
    ],
)
def test_a_number_from_python_becomes_a_constant_in_a_repeated_item(right, after):
    stage = Sugar.extend("Numbers", semantics=Semantics(constant=Int))
    rule, functions = f"(Prim op [x ...]) => {right}", {"size": lambda e: len([*e.walk()])}
    assert rewritten(rule, "(+ a (or b c))", stage, functions=functions) == after


@pytest.mark.parametrize("right", ["(a + 1)", "a", "0"])
def test_a_number_for_a_node_is_refused_with_the_lack_of_a_constant(right):
    with pytest.raises((SourceError, SchemaError), match="of Sugar declares no `constant`"):
        ruleset(Sugar, Sugar, f"(When (Int a) x) => (When {right} x)")


def test_a_node_written_like_a_matched_one_keeps_its_keyword_only_fields():
    class Marked(Expr):
        operand: Expr
        _: KW_ONLY
        flag: bool = False

    stage = Language("Marks", Expr, [Int, When, Marked])
    marked = Marked(Int(1), flag=True)
    rewrite = ruleset(stage, stage, "(When (Marked x) y) => (When (Marked y) (Marked x))")
    assert rewrite(When(marked, Int(2))) == When(Marked(Int(2)), marked)


def test_a_stage_that_tells_its_effects_has_guards():
    guarded = Sugar.extend("Guarded", semantics=Semantics(constant=Int, effects=[Prim]))
    rules, text = "(if x 1 1) => 1", "(if (display a) (if a 1 1) 1)"
    assert rewritten(rules, text) == "1"
    assert rewritten(rules, text, guarded) == "(if (display a) 1 1)"


def test_a_new_node_has_the_span_of_the_one_that_it_replaces():
    result = desugar(Sugar.parse("(+ 1\n (when 2\n 3))")).args[1]
    assert [each.span.line for each in result.walk()] == [2, 2, 3, 2]


def test_each_rule_has_a_count_and_can_be_left_out():
    rules = "zero: (+ x 0) => x \n (* x 1) => x \n never: (/ x 1) => x"
    passes = Pipeline(ruleset(Sugar, Sugar, rules, name="tidy"))
    tree = Sugar.parse("(* (+ (+ a 0) 0) 1)")
    [step] = passes.steps(tree)
    assert (step.fired, step.rules) == (3, {"zero": 2, "2": 1, "never": 0})
    assert passes.without("tidy.zero", "tidy.never")(tree) == Sugar.parse("(+ (+ a 0) 0)")
    with pytest.raises(SchemaError, match="did you mean 'zero'"):
        passes.without("tidy.zer")
    with pytest.raises(SchemaError, match=r"desugar\.1 is required"):
        Pipeline(desugar).without("desugar.1")


@pytest.mark.parametrize("dumps", [pickle.dumps, cloudpickle.dumps])
def test_a_pass_of_rules_travels(dumps):
    tree = Sugar.parse("(and 1 2)")
    assert desugar(tree) == pickle.loads(dumps(desugar))(tree)


def test_a_deep_tree_and_a_long_tuple_are_rewritten():
    assert desugar(Sugar.parse("(when 1 " * 20_000 + "2" + ")" * 20_000)) in Plain
    assert desugar(Sugar.parse(f"(and {'1 ' * 2_000})")) in Plain


def test_a_result_that_its_field_cannot_hold_is_caught():
    class Set(Expr):
        place: Ref

    stage = Sugar.extend("WithSet", add=[Set])
    with pytest.raises(SchemaError, match=r"Set\.place holds Ref, not Int"):
        ruleset(stage, stage, "(Ref x) => (Int 0)")(Set(Ref("a")))


def test_a_statement_can_become_several():
    class Stmt(Node): ...

    class Say(Stmt):
        times: int

    class Block(Node):
        body: tuple[Stmt, ...]

    stage = Language("Blocks", Block, [Block, Say])
    split = ruleset(stage, stage, "(Say 0) => [] \n (Say n) => [(Say 1) (Say (n - 1))] when n > 1")
    assert split(Block((Say(0), Say(3), Say(1)))) == Block((Say(1), Say(2), Say(1)))


def test_the_decision_tree_agrees_with_trying_each_rule_in_turn():
    random = Random(0)

    def operand(names):
        return random.choice([*names, *map(str, range(7)), f"(+ {random.randrange(3)} z)"])

    rules = []
    for n in range(150):
        rule = f"({random.choice('+*')} {operand('x')} {operand('xy')}) => {n + 100}"
        try:
            ruleset(Sugar, Sugar, "\n".join([*rules, rule]))
        except SchemaError:
            continue
        if len(rules := [*rules, rule]) == 40:
            break
    whole = ruleset(Sugar, Sugar, "\n".join(rules)).function
    each = [ruleset(Sugar, Sugar, rule).function for rule in rules]
    operands = [*map(Int, range(8)), *(Prim("+", (Int(a), Int(b))) for a in (0, 2) for b in (0, 1))]
    for node in [Prim(op, (a, b)) for op in "+*" for a in operands for b in operands]:
        assert whole(node) == next((new for x in each if (new := x(node)) is not node), node)


def test_a_leaf_is_rewritten_alone_in_a_tuple_and_in_a_field():
    tree = Let((("a", Ref("b")),), Prim("+", (Ref("c"), Let((), Ref("d", span=Span(7, 1))))))
    result = ruleset(Sugar, Sugar, '(Ref x) => (Int 1) when x != "c"')(tree)
    assert Sugar.show(result) == "(let ([a 1]) (+ c (let () 1)))"
    assert result.body.args[1].body.span == Span(7, 1)
    assert not result.body.args[1].contains(Ref)


def test_a_field_may_have_the_name_of_a_built_in():
    class Term(Node): ...

    class Number(Term):
        value: int

    class Vector(Term):
        len: Term
        all: tuple[Term, ...]
        zip: Term
        int: Term

    stage = Language("Vectors", Term, [Number, Vector], semantics=Semantics(constant=Number))
    rule = "(Vector A [0 B ...] x y) => (Vector twice(A) [B ...] x y) fresh ²"
    rewrite = ruleset(stage, stage, rule, functions={"twice": lambda n: 2 * n})
    zero, one, two = map(Number, range(3))
    assert rewrite(Vector(one, (zero, one), one, one)) == Vector(two, (one,), one, one)


def test_a_condition_may_name_a_member_of_an_enum():
    Colour = enum.Enum("Colour", "RED BLUE")

    class Paint(Node):
        colour: Colour

    stage = Language("Paints", Paint, [Paint])
    redden = ruleset(stage, stage, "(Paint c) => (Paint Colour.RED) when c != Colour.RED")
    assert redden(Paint(Colour.BLUE)) == Paint(Colour.RED)
