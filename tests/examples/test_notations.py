from hypothesis import given, settings
from hypothesis import strategies as st

from examples import notations as n

VALUES = {"x": 2, "y": 7, "z": -3}

trees = st.recursive(
    st.builds(n.Var, st.sampled_from("xyz")),
    lambda smaller: st.builds(n.Binary, st.sampled_from("+-*"), smaller, smaller),
    max_leaves=10,
)


def test_only_infix_needs_brackets():
    tree = n.Binary("-", n.Binary("*", n.Var("x"), n.Var("y")), n.Binary("+", *[n.Var("z")] * 2))
    assert str(n.prefix(tree)) == "- * x y + z z"
    assert str(n.infix(tree)) == "x * y - ( z + z )"
    assert str(n.postfix(tree)) == "x y * z z + -"


@settings(derandomize=True, deadline=None, database=None, max_examples=50)
@given(trees)
def test_the_three_notations_have_the_value_of_the_tree(tree):
    value = eval(str(n.infix(tree)), dict(VALUES))
    assert n.evaluate(tree, VALUES) == value
    assert n.evaluate_prefix(n.prefix(tree), VALUES) == value
    assert n.evaluate_postfix(n.postfix(tree), VALUES) == value
