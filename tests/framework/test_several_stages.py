"""One pass, declared for several stages."""

import pytest

from stagewise import SchemaError, rewrite, transform
from tests.framework.toy import Add, Assign, Const, Core, Not, Source, Statements, Var, desugar_and

X = Var("x")
Flat = Core.extend("Flat", narrow={Add: {"left": Var}})


@rewrite(Flat | Statements, optional=True)
def commute(e: Add):
    return Add(e.right, e.left)


@transform(Core, Flat)
def admit(tree):
    return tree


@transform(Flat)
def last(tree):
    return tree


def test_it_gives_the_stage_where_it_stands():
    placed = (admit >> commute)["commute"]
    assert (placed.source, placed.target) == (Flat, Flat)
    assert (commute >> commute >> last)["commute"].source is Flat
    with pytest.raises(SchemaError, match=r"output of commute.*Flat narrows Add\.left"):
        (admit >> commute)(Add(X, Const(1)))


@pytest.mark.parametrize("alone", [commute, commute >> commute >> commute])
def test_alone_it_keeps_the_stage_of_its_input(alone):
    assert alone(Assign("x", Add(X, Const(1)))) == Assign("x", Add(Const(1), X))
    with pytest.raises(SchemaError, match=r"output of commute.*Flat narrows Add\.left"):
        alone(Add(X, Const(1)))
    with pytest.raises(SchemaError, match="input of commute"):
        alone(Add(Not(X), X))


def test_it_is_refused_at_a_stage_that_lies_within_none_of_them():
    with pytest.raises(SchemaError, match=r"Core does not lie within Flat, .* nor within State"):
        desugar_and >> commute


def test_stages_with_different_roots_lie_within_their_union():
    assert Source <= Source | Statements >= Statements
