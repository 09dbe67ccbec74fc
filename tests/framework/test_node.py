import copy
import dataclasses
import math
import pickle
import sys
from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Final, NewType, TypeVar

import pytest

from stagewise import FrozenMap, Language, Node, Note, SchemaError, Span, children, rewrite, rule
from tests.framework.toy import Add, And, Assign, Call, Const, Expr, Not, Source, Var

X, ONE = Var("x"), Const(1)


class Box(Node):
    value: int | bool | float | tuple[int | bool, ...] | Mapping[str, Expr]


def test_equal_trees_hash_alike_whatever_their_spans():
    placed = Add(Var("x", span=Span(3, 4)), ONE, span=Span(3, 1))
    assert placed == Add(X, ONE) != Add(ONE, X)
    assert {placed: "found"}[Add(X, ONE)] == "found"
    assert Add(X, ONE) != And(X, ONE) != "x"


@pytest.mark.parametrize(("a", "b"), [(1, True), (1, 1.0), (0.0, -0.0), ((1,), (True,))])
def test_equality_tells_apart_what_python_confuses(a, b):
    assert Box(a) != Box(b)


def test_nan_equals_itself():
    assert len({Box(math.nan), Box(float("nan"))}) == 1


def test_repr_is_the_constructor_call():
    assert repr(Call("f", (X,), type="int")) == "Call('f', (Var('x'),), type='int')"
    for node in (Box({"a": ONE}), Box(-math.inf), Box(())):
        assert eval(repr(node)) == node


def test_a_keyword_only_field_stays_out_of_a_positional_match():
    assert Add.__match_args__ == ("left", "right")
    assert Const(1, type="int") != ONE


def test_a_node_cannot_change():
    with pytest.raises(dataclasses.FrozenInstanceError):
        X.name = "y"
    with pytest.raises(dataclasses.FrozenInstanceError):
        del X.name


def test_a_map_is_copied_and_keeps_its_order():
    entries = {"b": X, "a": ONE}
    box = Box(entries)
    entries.clear()
    assert type(box.value) is FrozenMap
    assert children(box) == [X, ONE]


def test_replace_keeps_the_span_and_shares_what_it_can():
    node = Add(X, ONE, span=Span(2, 1))
    assert node.replace(left=X) is node
    assert (node.replace(left=ONE), node.replace(left=ONE).span) == (Add(ONE, ONE), Span(2, 1))
    assert copy.deepcopy(node).span == node.span


def test_walk_goes_parents_first_and_left_to_right():
    tree = Add(Not(X), Call("f", (ONE, Var("y"))))
    assert [type(node) for node in tree.walk()] == [Add, Not, Var, Call, Const, Var]
    assert [node.name for node in tree.walk(Var)] == ["x", "y"]
    assert tree.contains(Const | And) and not tree.contains(And)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Const(True), "Const.value holds int, not bool True"),
        (lambda: Not(Assign("x", ONE)), "Not.operand holds Expr, not Assign"),
        (lambda: Call("f", X), r"Call.args holds tuple\[Expr, ...\], not Var"),
        (lambda: Call("f", (X, 2)), r"Call.args\[1\] holds Expr, not int 2"),
        (lambda: Add(X), "Add.right is missing"),
        (lambda: Not(X, X), r"Not\(operand\) was given 2 values"),
        (lambda: Var(nme="x"), "no field 'nme'; did you mean 'name'"),
        (lambda: X.replace(nme="y"), "did you mean 'name'"),
        (lambda: Expr(), "Expr is a nonterminal"),
    ],
)
def test_a_wrong_field_is_refused_when_the_node_is_built(build, message):
    with pytest.raises(SchemaError, match=message):
        build()


def test_a_mutable_field_is_refused():
    class Bag(Node):
        items: list[int]

    with pytest.raises(SchemaError, match=r"Bag.items: a field cannot hold list"):
        Bag([])


def test_a_new_type_or_final_field_holds_its_base():
    Label = NewType("Label", str)

    class Jump(Node):
        label: Label
        cost: Final[int]

    assert Jump(Label("out"), 1).label == "out"
    with pytest.raises(SchemaError, match="holds str, not int"):
        Jump(3, 1)


def test_a_type_alias_serves_for_a_field_and_for_a_rule():
    module = pytest.importorskip("typing" if sys.version_info >= (3, 12) else "typing_extensions")
    T = TypeVar("T")
    Atom = module.TypeAliasType("Atom", Const | Var)
    Pair = module.TypeAliasType("Pair", tuple[T, T], type_params=(T,))

    class Swap(Node):
        both: Pair[Atom]

    @rewrite(Source, Source)
    def zero(e: Atom) -> Expr:
        return Const(0)

    assert zero(Not(X)) == Not(Const(0))
    assert Swap((X, ONE)) in Language("Swaps", Swap, [Swap, Const, Var])
    with pytest.raises(SchemaError, match=r"tuple\[Const \| Var, Const \| Var\]"):
        Swap((X, Not(X)))


if sys.version_info >= (3, 12):  # before that, no alias can name itself

    def test_a_recursive_alias_gets_a_clear_error():
        source = "type Nest = int | tuple[Nest, ...]\nclass Deep(Node): value: Nest\nDeep(1)"
        with pytest.raises(SchemaError, match=r"Deep\.value: the alias Nest is recursive"):
            exec(source, {"Node": Node})


class Named(Node):
    below: "Named | None" = None
    _: KW_ONLY
    hint: Note[str] = ""


def test_a_note_lies_outside_equality_but_is_kept():
    @rule
    def grow(node: Named) -> Named:
        return grow.children(node) if node.below else Named(Named())

    tree = Named(Named(), hint="top")
    assert (tree, hash(tree), repr(tree)) == (plain := Named(Named()), hash(plain), repr(plain))
    copies = tree.replace(below=None), grow(tree), pickle.loads(pickle.dumps(tree))
    assert [each.hint for each in copies] == ["top"] * 3


def test_a_note_is_keyword_only():
    class Early(Node):
        hint: Note[str] = ""

    with pytest.raises(SchemaError, match="a Note is keyword-only"):
        Early()
