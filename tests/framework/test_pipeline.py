import pytest

from stagewise import Pipeline, SchemaError, rewrite, transform
from tests.framework.toy import (
    FALSE,
    Add,
    And,
    Const,
    Core,
    Expr,
    If,
    Not,
    Source,
    Var,
    desugar_and,
    fold,
    identity,
)  # fmt: skip

X, ONE = Var("x"), Const(1)
PIPELINE = desugar_and >> fold >> identity


def names(pipeline):
    return [each.name for each in pipeline]


def test_each_edit_gives_a_new_pipeline():
    assert names(PIPELINE.without("fold")) == ["desugar-and", "identity"]
    assert names(PIPELINE.until("fold")) == ["desugar-and", "fold"]
    assert names(PIPELINE.since("fold")) == ["fold", "identity"]
    assert names(PIPELINE.replace("identity", fold)) == ["desugar-and", "fold", "fold#2"]
    assert names(PIPELINE.insert_after("identity", fold))[-1] == "fold#2"
    assert names(PIPELINE.insert_before("fold", identity))[1::2] == ["identity", "identity#2"]
    assert PIPELINE.configure("fold", limit=3)["fold"].options == {"limit": 3}
    assert names(PIPELINE) == ["desugar-and", "fold", "identity"]


def test_steps_tell_what_each_pass_did():
    steps = [*PIPELINE.steps(And(Add(ONE, ONE), Add(ONE, ONE)))]
    assert [step.fired for step in steps] == [1, 2, 0]
    assert steps[-1].after == If(Const(2), Const(2), FALSE)


def test_passes_that_do_not_fit_are_refused_when_they_are_chained():
    @transform(Source, Source)
    def early(tree: Expr) -> Expr:
        return tree

    with pytest.raises(SchemaError, match=r"fold cannot follow early: .* since it has And"):
        early >> fold
    assert (desugar_and >> early >> fold)["early"].target is Core


def test_a_stage_stands_for_the_first_pass_that_takes_it_or_the_last_that_gives_it():
    def names(passes):
        return " ".join(each.name for each in passes)

    passes = desugar_and >> fold
    assert names(passes.insert_before(Core, identity)) == "desugar-and identity fold"
    assert names(passes.insert_after(Core, identity)) == "desugar-and fold identity"
    assert (names(passes.since(Core)), names(passes.until(Core))) == ("fold", "desugar-and fold")
    with pytest.raises(SchemaError, match="no pass of this pipeline gives Source"):
        passes.until(Source)


def test_an_order_is_refused_with_its_reason():
    with pytest.raises(SchemaError, match="fold must follow desugar-and: it knows no connective"):
        fold >> desugar_and


def test_a_mistyped_pass_gets_the_nearest_name():
    with pytest.raises(SchemaError, match="did you mean 'fold'"):
        PIPELINE.without("fodl")


class Twice(Expr):
    operand: Expr


@rewrite(Source, Source.extend("Doubled", add=[Twice]))
def introduce(e: Not) -> Expr:
    return Twice(e.operand)


@rewrite(Core.extend("CoreDoubled", add=[Twice]), Core)
def expand(e: Twice) -> Expr:
    return Add(e.operand, e.operand)


def test_a_plugins_production_is_carried_to_the_pass_that_expands_it():
    pipeline = Pipeline(introduce, PIPELINE, expand)
    inner = If(X, Const(2), FALSE)
    assert pipeline(Not(And(X, Add(ONE, ONE)))) == Add(inner, inner)
    with pytest.raises(SchemaError, match=r"it has Twice\. To carry Twice, insert a later"):
        pipeline.without("expand")


@pytest.mark.parametrize("place", ["identity", Core])
def test_an_introducer_and_its_expander_are_inserted_in_either_order(place):
    early = PIPELINE.insert_before("desugar-and", introduce).configure("fold", limit=3)
    early = early.trusted().insert_after(place, expand)
    late = PIPELINE.insert_after(place, expand).insert_before("desugar-and", introduce)
    assert names(early) == names(late) == ["introduce", *names(PIPELINE), "expand"]
    assert early(Not(X)) == late(Not(X)) == Add(X, X)


def test_a_production_that_nothing_expands_is_refused_when_the_pipeline_is_used():
    unfinished = PIPELINE.insert_before("desugar-and", introduce)
    for use in unfinished, unfinished.steps, unfinished.without("fold"), unfinished.trusted():
        with pytest.raises(SchemaError, match=r"cannot follow introduce: .* To carry Twice"):
            use(X)
    assert unfinished.without("introduce")(X) == X


def test_any_other_misfit_is_refused_as_it_is_inserted():
    with pytest.raises(SchemaError, match="it has Twice"):
        introduce >> PIPELINE
    with pytest.raises(SchemaError, match=r"fold cannot follow .* since it has And"):
        PIPELINE.insert_before("desugar-and", introduce).without("desugar-and")


def test_removing_a_copy_of_a_pass_renames_no_other_and_breaks_no_order():
    @transform(Core, Core, after="fold")
    def tidy(tree):
        return tree

    shorter = (fold >> tidy >> fold).without("fold")
    assert names(shorter) == names(Pipeline(*shorter)) == ["tidy", "fold#2"]
    assert names(fold >> shorter) == ["fold", "tidy", "fold#2"]
