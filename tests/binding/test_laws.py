"""Each function agrees with the oracle of `calculus`, on terms with names drawn blindly."""

from random import Random

from stagewise import transform
from stagewise.binding import (
    bound_by_two_nodes,
    free_variables,
    rename_apart,
    substitute,
    unbound_uses,
)
from tests.binding.calculus import (
    Apply,
    Calculus,
    Define,
    Tag,
    Throw,
    Update,
    Var,
    any_term,
    loose,
    nameless,
    shape,
)

TERMS = [any_term(Random(seed), depth=1 + seed % 5) for seed in range(400)]


def names(term, wanted):
    return {name for what, name in loose(term) if what == wanted}


def test_free_variables_are_those_of_the_oracle_in_each_namespace():
    for term in TERMS:
        assert free_variables(term) == names(term, "variable")
        assert free_variables(term, Tag) == names(term, "tag")


def test_what_a_pass_remembers_of_free_variables_is_right_in_any_order():
    @transform(Calculus, Calculus)
    def ask(term):
        nodes = [*term.walk()]
        for node in Random(0).sample(nodes, len(nodes)):
            assert free_variables(node) == names(node, "variable")
            assert free_variables(node, Tag) == names(node, "tag")
        return term

    for term in TERMS:
        ask(term)


def test_unbound_uses_are_the_names_that_the_oracle_cannot_number():
    for term in TERMS:
        found = [cause.split()[0] for _, cause in unbound_uses(term)]
        assert sorted(found) == sorted(name for _, name in loose(term))


def test_renaming_apart_keeps_the_shape_and_the_spans_and_binds_no_name_twice():
    assert sum(any(bound_by_two_nodes(term)) for term in TERMS) > 100
    for term in TERMS:
        renamed = rename_apart(term)
        assert shape(renamed) == shape(term)
        assert [node.span for node in renamed.walk()] == [node.span for node in term.walk()]
        assert not any(bound_by_two_nodes(renamed))


def test_substituting_names_swaps_them_in_the_shape():
    swap = {"a": "b", "b": "a", "c": "a.1"}
    for namespace, changed in [(str, ("variable", "defined")), (Tag, ("tag",))]:

        def swapped(what, name, changed=changed):
            return what, swap.get(name, name) if what in changed else name

        for term in TERMS:
            assert shape(substitute(term, swap, namespace)) == nameless(term, swapped)


def test_substituting_a_node_grafts_its_shape():
    value = Apply(Apply(Var("b"), Var("a.1")), Apply(Var("a"), Throw("c")))

    def grafted(what, name):
        return shape(value) if (what, name) == ("variable", "a") else (what, name)

    terms = [t for t in TERMS if all(node.name != "a" for node in t.walk(Update | Define))]
    assert sum("a" in free_variables(term) for term in terms) > 30
    for term in terms:
        assert shape(substitute(term, {"a": value})) == nameless(term, grafted)
