from collections.abc import Mapping

import pytest

from stagewise import (
    Language,
    Node,
    SchemaError,
    SourceError,
    Span,
    analysis,
    fresh,
    rewrite,
    rule,
    scheme,
    transform,
)  # fmt: skip
from tests.framework.toy import (
    FALSE,
    Add,
    And,
    Assign,
    Block,
    Call,
    Const,
    Core,
    Expr,
    If,
    Not,
    Source,
    Statements,
    Var,
    While,
    desugar_and,
    fold,
)  # fmt: skip

X, ONE = Var("x"), Const(1)


def test_a_rewrite_goes_bottom_up_and_shares_what_it_leaves():
    kept = Not(X)
    result = fold(Call("f", (kept, Add(Add(ONE, ONE), ONE))))
    assert result == Call("f", (kept, Const(3)))
    assert result.args[0] is kept


def test_a_pass_that_changes_nothing_returns_the_same_tree():
    tree = Call("f", (Add(X, ONE),))
    assert fold(tree) is desugar_and(tree) is tree


def test_a_rebuilt_parent_keeps_its_span_and_annotations():
    for parent in (Not, lambda e, **rest: Call("f", (e,), **rest)):
        for _ in range(2):  # the second time takes the fast path
            result = fold(parent(Add(ONE, ONE), type="int", span=Span(4, 2)))
            assert (result.type, result.span) == ("int", Span(4, 2))


def test_new_nodes_inherit_the_span_but_existing_ones_are_not_stamped():
    result = desugar_and(And(X, X, span=Span(5, 2)))
    assert (result.span, FALSE.span, X.span, Const(2).span) == (Span(5, 2), None, None, None)


def test_a_top_down_rewrite_sees_the_parent_first():
    @rewrite(Core, Core, top_down=True)
    def push_not(e: Not) -> Expr:
        match e.operand:
            case If(test, a, b):
                return If(test, Not(a), Not(b))
        return e

    assert push_not(Not(If(X, If(X, X, X), X))) == If(X, If(X, Not(X), Not(X)), Not(X))


def test_a_statement_may_become_several_or_none():
    @rewrite(Statements, Statements)
    def copy(s: Assign) -> list[Assign]:
        return [s] * s.value.value

    none, one, two = (Assign("x", Const(n)) for n in range(3))
    assert copy(Block((none, two, one))) == Block((two, two, one))
    assert copy(While(X, two)) == While(X, Block((two, two)))
    assert copy(While(X, none)) == While(X, Block(()))
    assert copy(While(X, one)) == While(X, one)


def test_repeat_runs_to_a_fixed_point_within_its_bound():
    @rewrite(Core, Core, repeat=5)
    def count_down(e: Const) -> Expr:
        return Const(max(e.value - 1, 0))

    assert count_down(Const(5)) == Const(0)
    with pytest.raises(SchemaError, match=r"count-down.*still changes after 5 rounds"):
        count_down(Const(6))


def test_a_rule_gives_each_child_its_own_environment():
    @rule
    def depths(e: Not | Var, depth: int) -> Expr:
        return Const(depth) if isinstance(e, Var) else depths.children(e, depth + 1)

    assert depths(Add(Not(Not(X)), X), 0) == Add(Not(Not(Const(2))), Const(0))


def test_a_scheme_dispatches_on_two_classes_and_leads_to_an_unlike_stage():
    class Code(Node):
        words: tuple[str, ...]

    @scheme(on=2)
    def emit(e: Expr, sense: object) -> list[str]:
        return ["test"]

    @emit.case
    def _(e: Not, sense: bool) -> list[str]:
        return [str(sense), *emit(e.operand, None)]

    @transform(Core, Language("Words", Code, [Code]))
    def generate(tree: Expr) -> Code:
        return Code(tuple(emit(tree, True)))

    assert generate(Not(Not(X))) == Code(("True", "test"))


def test_an_analysis_is_computed_once_a_node_within_a_pass():
    asked = []

    @analysis
    def size(node: Node, below: list[int]) -> int:
        asked.append(node)
        return 1 + sum(below)

    @rewrite(Core, Core)
    def measure(e: Not) -> Expr:
        assert size(e) == len([*e.walk()])
        return e

    measure(Not(Not(Not(X))))
    assert len(asked) == 4


def test_fresh_names_avoid_the_tree_and_are_the_same_on_every_run():
    @rewrite(Core, Core)
    def name(e: Const) -> Expr:
        return Var(fresh("t"))

    tree = Call("t.1", (ONE, Var("t.3"), ONE))
    assert name(tree) == name(tree) == Call("t.1", (Var("t.2"), Var("t.3"), Var("t.4")))


def test_options_are_typed():
    assert fold.configure(limit=1)(Add(ONE, ONE)) == Add(ONE, ONE)
    assert fold(Add(ONE, ONE)) == Const(2)
    with pytest.raises(SchemaError, match=r"fold\.limit is int, not 'high'"):
        fold.configure(limit="high")
    with pytest.raises(SchemaError, match="did you mean 'limit'"):
        fold.configure(limt=1)


def test_an_unhandled_production_is_refused_when_the_pass_is_defined():
    with pytest.raises(SchemaError, match="idle does not handle And, which Source has and Core"):

        @rewrite(Source, Core)
        def idle(e: Not) -> Expr:
            return e


def test_a_wrong_output_names_the_pass_stage_path_line_and_what_is_allowed():
    @rewrite(Source, Core)
    def swap(e: And) -> Expr:
        return And(e.right, e.left)

    with pytest.raises(SchemaError) as caught:
        swap(Not(And(X, ONE, span=Span(9, 1))))
    for part in ("output of swap", "not in Core", "Not.operand", "line 9", "allowed there: Const"):
        assert part in str(caught.value)


def test_a_wrong_input_is_refused():
    with pytest.raises(SchemaError, match="the input of fold is wrong"):
        fold(And(X, X))


@pytest.mark.parametrize("wrong", [None, Assign("x", ONE), (X, X)])
def test_a_result_that_does_not_fit_its_field_names_the_pass(wrong):
    @rewrite(Core, Core)
    def spoil(e: Var) -> Expr:
        return wrong

    with pytest.raises(SchemaError, match=r"in spoil \(Core -> Core\): Not.operand.*line 3"):
        spoil(Not(Var("x", span=Span(3, 1))))


def test_a_source_error_rejects_the_program_and_any_other_names_the_pass():
    @rewrite(Core, Core)
    def resolve(e: Var | Const) -> Expr:
        raise SourceError("undefined", at=e) if isinstance(e, Var) else KeyError

    with pytest.raises(SourceError, match=r"^2:5: undefined$"):
        resolve(Var("x", span=Span(2, 5)))
    with pytest.raises(KeyError, match="in the pass resolve"):
        resolve(ONE)


def test_fresh_names_avoid_strings_inside_tuples_and_maps():
    class Scope(Node):
        names: Mapping[str, tuple[tuple[str, int], ...]]

    Scopes = Language("Scopes", Scope, [Scope])

    @transform(Scopes, Scopes)
    def name(tree: Scope) -> Scope:
        return Scope({fresh("t"): ()})

    assert name(Scope({"t.1": (("t.2", 0),)})) == Scope({"t.3": ()})


@pytest.mark.parametrize("wrong", [Block(()), None, 7], ids=repr)
def test_a_result_that_does_not_fit_is_refused_after_many_that_did(wrong):
    @rewrite(Core, Core)
    def spoil(e: Var):
        return wrong if e.name == "bad" else Const(1)

    fine = Add(Var("x"), Var("y"))
    assert spoil(fine) == Add(Const(1), Const(1))
    with pytest.raises(SchemaError, match=r"Add\.right holds Expr"):
        spoil(Add(fine, Var("bad")))
