from typing import Literal, NamedTuple, NewType

import pytest

from stagewise import Lazy, Node, SchemaError
from stagewise.binding import (
    Binder,
    Closed,
    Collects,
    Exported,
    Scoped,
    Use,
    free_variables,
    rename_apart,
    substitute,
)
from tests.binding.calculus import Tag, Term, Unit, Var

UNIT = Unit()


def node(**fields):
    """A node of a new production. Each field is given as its annotation and its value."""
    annotations = {name: annotation for name, (annotation, _) in fields.items()}
    production = type(Node)("Odd", (Node,), {"__annotations__": annotations})
    return production(*[value for _, value in fields.values()])


@pytest.mark.parametrize(
    ("annotation", "value", "message"),
    [
        (Use[int], 1, "Odd.field: Use marks str or a NewType of it, not int"),
        (Binder[Term], UNIT, "Odd.field: Binder marks str or a NewType of it, not Term"),
        (Binder[tuple[str, ...]], (), r"not tuple\[str, ...\]"),
        (Exported[Literal["a"]], "a", "Exported marks str"),
        (Use[NewType("Index", int)], 1, "Use marks str"),
        (Use[Binder[str]], "a", "cannot be both Binder and Use"),
        (Use[str] | Use[Tag], "a", "cannot be told apart"),
        (Binder[str], "a", "Odd binds names with no scope"),
        (Collects[Term], UNIT, "Odd binds names with no scope"),
        (Scoped[Term], UNIT, "Odd has a scope but binds nothing"),
        (Closed[Collects[Term]], UNIT, "Odd has a Closed field, but no Binder"),
        (Scoped[int], 1, "Odd.field: a scope holds nodes or uses, and int has none"),
        (Collects[Use[str]], "a", "Odd.field: Collects marks what holds nodes, not str"),
    ],
)
def test_a_wrong_declaration_is_refused_with_its_place_and_cause(annotation, value, message):
    with pytest.raises(SchemaError, match=message):
        free_variables(node(field=(annotation, value)))


def test_marks_are_found_in_unions_and_beside_other_annotations():
    odd = node(
        name=(Binder[str], "a"),
        comment=(str, "a"),
        operands=(Scoped[tuple[Use[str] | int | Lazy[Term] | None, ...]], ("a", 1, Var("a"), "b")),
    )
    assert free_variables(odd) == {"b"}
    assert rename_apart(odd) == odd.replace(name="a.1", operands=("a.1", 1, Var("a.1"), "b"))


def test_marks_are_found_in_records_and_sets():
    class Parameter(NamedTuple):
        name: Binder[str]
        width: int

    odd = node(only=(Parameter, Parameter("a", 8)), live=(Scoped[frozenset[Use[str]]], {"a", "b"}))
    assert free_variables(odd) == {"b"}
    assert rename_apart(odd) == odd.replace(only=Parameter("a.1", 8), live={"a.1", "b"})


def test_a_variable_may_have_keyword_fields():
    class Typed(Node):
        kind: Term | None = None

    class Name(Typed):
        text: Use[str]

    assert substitute(Name("a", kind=Var("b")), {"a": UNIT}) == UNIT
    assert substitute(Name("a", kind=Var("b")), {"b": UNIT}) == Name("a", kind=UNIT)
