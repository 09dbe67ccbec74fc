"""What the sides and the condition of a rule are made of."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from stagewise.framework.nodes.values import equal


@dataclass(frozen=True)
class Name:
    """It stands for whatever is in its place."""

    text: str
    variable: type | None = field(default=None, compare=False)  # the production it was read as


@dataclass(frozen=True, eq=False)
class Value:
    value: Any

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and equal(self.value, other.value)

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True)
class Make:
    """A node, with a term for each field. A field that the rule leaves out has `None`."""

    cls: type
    parts: tuple[Any, ...]


@dataclass(frozen=True)
class Row:
    """A tuple."""

    parts: tuple["Term", ...]


@dataclass(frozen=True)
class Rest:
    """Any number of items of a tuple."""

    item: "Term"


@dataclass(frozen=True)
class Operation:
    """An operator, which is its first part, and the operands."""

    parts: tuple["Term", ...]


@dataclass(frozen=True)
class Call:
    """A function and its arguments. `INT_MAX` and its like are calls with none."""

    function: str
    parts: tuple["Term", ...]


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
    """The outermost ones."""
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
    return type(term)(**{**vars(term), "parts": parts})


def substituted(term: Term, meanings: Mapping[str, Term]) -> Term:
    if isinstance(term, Name):
        return meanings.get(term.text, term)
    return mapped(term, lambda part: substituted(part, meanings))


def operation(operator: str, *operands: Term) -> Operation:
    return Operation((Value(operator), *operands))
