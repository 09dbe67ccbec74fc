"""What the sides and the condition of a rule are made of."""

from collections.abc import Callable, Container, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from stagewise.framework.nodes.values import equal

T = TypeVar("T")


def _distinct(cls: type[T]) -> type[T]:
    """Make a `NamedTuple` equal only to one of its own class, so that `Row(x) != Operation(x)`.

    Dataclasses compare that way already, but declaring them would slow every start.
    """
    methods = {
        "__eq__": lambda a, b: type(a) is type(b) and _same(a, b),
        "__ne__": lambda a, b: not (type(a) is type(b) and _same(a, b)),
        "__hash__": lambda a: hash(a[0]),
    }
    for name, method in methods.items():
        setattr(cls, name, method)
    return cls


def _same(a: Any, b: Any) -> bool:
    return equal(a[0], b[0]) if type(a) in (Name, Value) else tuple.__eq__(a, b)


@_distinct
class Name(NamedTuple):
    """A variable of the rule, such as `x`, which stands for whatever is in its place."""

    text: str
    variable: type | None = None  # the production, such as `Var`, that a notation read it as


@_distinct
class Value(NamedTuple):
    value: Any


@_distinct
class Make(NamedTuple):
    """A node, with a term for each field. A field that the rule leaves out has `None`."""

    cls: type
    parts: tuple[Any, ...]


@_distinct
class Row(NamedTuple):
    """A tuple."""

    parts: tuple[Any, ...]


@_distinct
class Rest(NamedTuple):
    """`item ...`, which stands for any number of items of a tuple."""

    item: Any


@_distinct
class Operation(NamedTuple):
    """An operator, which is its first part, and the operands."""

    parts: tuple[Any, ...]


@_distinct
class Call(NamedTuple):
    """A function and its arguments. `INT_MAX` and its like are calls with none."""

    function: str
    parts: tuple[Any, ...]


Term = Name | Value | Make | Row | Rest | Operation | Call
Formula = Operation | Call  # these are computed when the rule fires


def parts_of(term: Term) -> list[Term]:
    if isinstance(term, Rest):
        return [term.item]
    return [each for each in getattr(term, "parts", ()) if each is not None]


def subterms(term: Term) -> Iterator[Term]:
    """Parents first, left to right."""
    yield term
    for part in parts_of(term):
        yield from subterms(part)


def names_in(term: Term) -> list[str]:
    return [*dict.fromkeys(each.text for each in subterms(term) if isinstance(each, Name))]


def formulas_in(term: Term) -> Iterator[Formula]:
    """The formulas of a term that lie within no other formula."""
    if isinstance(term, Formula):
        yield term
    else:
        for part in parts_of(term):
            yield from formulas_in(part)


def mapped(term: Term, change: Callable[[Term], Term]) -> Term:
    """The term with each of its own parts changed."""
    if isinstance(term, Name | Value):
        return term
    if isinstance(term, Rest):
        return Rest(change(term.item))
    parts = tuple([each and change(each) for each in term.parts])
    return term._replace(parts=parts)


def substituted(term: Term, meanings: Mapping[str, Term]) -> Term:
    if isinstance(term, Name):
        return meanings.get(term.text, term)
    return mapped(term, lambda part: substituted(part, meanings))


def operation(operator: str, *operands: Term) -> Operation:
    return Operation((Value(operator), *operands))


def term_of(value: Any) -> Term:
    """A field's value as a term. Any terms that it already holds stay as they are."""
    if type(value) is tuple:
        return Row(tuple(map(term_of, value)))
    return value if isinstance(value, Term) else Value(value)


def is_call(term: Term, functions: Container[str]) -> bool:
    return isinstance(term, Call) and term.function in functions
