from collections.abc import Mapping

import pytest

from stagewise import Node, SchemaError, rewrite, transform
from stagewise.binding import (
    Use,
    binders,
    bound_by_two_nodes,
    bound_twice_by_one_node,
    free_variables,
    rename_apart,
    substitute,
    unbound_uses,
)
from tests.binding.calculus import (
    Apply,
    Calculus,
    Catch,
    Define,
    Frame,
    Fun,
    Rec,
    Sealed,
    Tag,
    Term,
    Throw,
    Unit,
    Update,
    Var,
    Where,
)

a, b = Var("a"), Var("b")
DEEP = 100_000


def test_a_node_binds_its_own_names_and_those_that_it_collects():
    assert binders(Fun(("b", "a", "b"), Fun(("c",), a))) == ("b", "a", "b")
    inner = Frame(Define("inner", a), Define("after", a))
    assert binders(Frame(Fun(("x",), Define("first", inner)), a)) == ("first", "after")
    assert (binders(Catch("t", a)), binders(Catch("t", a), Tag)) == ((), ("t",))


@pytest.mark.parametrize(
    ("invariant", "term", "message"),
    [
        (unbound_uses, Where(Var("a"), (("a", a),)), "a is not bound, at Where.definitions"),
        (unbound_uses, Fun(("a",), Sealed("b", a)), "a is not bound"),
        (unbound_uses, Fun(("a",), Throw("a")), "a is not bound"),
        (unbound_uses, Define("a", Unit()), "a is exported, but not collected"),
        (
            bound_by_two_nodes,
            Apply(Fun(("a",), a), Fun(("a",), a)),
            "a is bound twice, at Apply.argument",
        ),
        (bound_twice_by_one_node, Fun(("a", "a"), a), "Fun binds a twice"),
        (bound_twice_by_one_node, Frame(Define("a", Define("a", a)), a), "Frame binds a twice"),
    ],
)
def test_a_broken_invariant_gives_the_name_and_its_place(invariant, term, message):
    with pytest.raises(SchemaError, match=message):
        Calculus.extend("Strict", invariants={"it is in order": invariant}).validate(term)


def test_shadowing_is_no_duplicate_and_two_exports_of_a_name_are_one_variable():
    assert not any(bound_twice_by_one_node(Fun(("a",), Fun(("a",), a))))
    assert not any(bound_by_two_nodes(Frame(Define("a", Define("a", Catch("a", a))), Unit())))


def test_a_narrowing_keeps_the_marks():
    narrow = Calculus.extend(
        "Narrow", narrow={Where: {"definitions": tuple[tuple[str, Var], ...]}}
    ).extend("Bound", invariants={"it is closed": unbound_uses})
    assert Fun(("b",), Where(a, (("a", b),))) in narrow
    assert Where(a, (("a", b),)) not in narrow


def test_renaming_apart_is_a_pass_as_it_stands():
    unique = Calculus.extend("Unique", invariants={"names are unique": bound_by_two_nodes})
    uniquify = transform(Calculus, unique, name="uniquify")(rename_apart)
    renamed = Fun(("a.1",), Fun(("a.2",), Apply(Var("a.2"), b)))
    assert uniquify(Fun(("a",), Fun(("a",), Apply(a, b)))) == renamed


def test_a_fresh_name_avoids_one_that_the_pass_made_by_hand():
    @transform(Calculus, Calculus)
    def build(term):
        return substitute(Fun(("b",), Apply(Var("b.1"), a)), {"a": Apply(b, Var("b.2"))})

    assert binders(build(Unit())) == ("b.3",)


def test_substitution_shares_what_it_does_not_change():
    function = Fun(("a",), a)
    assert substitute(Apply(function, a), {"a": b}).function is function


class Table(Node):
    entries: Mapping[Use[str], int]


@pytest.mark.parametrize(
    ("term", "value", "message"),
    [
        (Update("a", b), Unit(), "a must stay a name in Update, so Unit cannot replace it"),
        (Define("a", b), Unit(), "a must stay a name in Define"),
        (a, 3, "a can be replaced by a name or a node, not by 3"),
        (Table({"a": 1, "b": 2}), "b", "would merge two of the keys"),
    ],
)
def test_a_substitution_that_has_no_meaning_is_refused(term, value, message):
    with pytest.raises(SchemaError, match=message):
        substitute(term, {"a": value})


def test_a_deep_chain_whose_names_are_all_used_at_its_end():
    term = a
    for index in range(DEEP // 2):
        term = Apply(term, Var(f"x{index}"))
    for index in range(DEEP // 2):
        term = Fun((f"x{index}",), term)
    assert free_variables(term) == {"a"}
    assert [node for node, _ in unbound_uses(substitute(term, {"a": Var("x0")}))] == [Var("x0")]


def test_a_wide_group_enters_its_scope_once():
    group = Rec({f"f{index}": Var(f"f{index + 1}") for index in range(20_000)}, a)
    assert free_variables(rename_apart(group)) == {"a", "f20000"}


def test_a_pass_can_ask_for_free_variables_at_every_node_of_a_deep_tree():
    @rewrite(Calculus, Calculus)
    def drop_unused(term: Where) -> Term:
        return term if free_variables(term.body) & {*binders(term)} else term.body

    term = a
    for index in range(20_000):
        term = Where(term, (("b" if index % 2 else "a", a),))
    assert len([*drop_unused(term).walk(Where)]) == 10_000
