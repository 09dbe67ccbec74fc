"""The rules that the grammars have in common, and the nodes that they build.

A method is given the tokens and the values of its rule's parts. A node's span is that of the
token that says what it does: its keyword, its operator or its name.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.operators import SMALLEST, Operator
from stagewise.languages.sources.tokens import number, span

Parts = list[Any]
Operators = Mapping[str, Callable[..., s.Expr]]  # from a spelling to the maker of its node
Spellings = Mapping[Operator, list[str]]  # of each operator; a printer uses the first


def spelt(own: Spellings) -> Spellings:
    """A language's own spellings of binary operators, plus those of Toy, WHILE and CSC488 alike."""
    shared: Spellings = {op: [op] for op in ("+", "-", "*", "/", "<", "<=", ">", ">=")}
    return {**shared, **own}


def makers(spellings: Spellings) -> Operators:
    return {sign: partial(s.Binary, op) for op, signs in spellings.items() for sign in signs}


def nodes(parts: Parts) -> tuple[Any, ...]:
    """The parts without the tokens, and without the `None` that stands for `skip`."""
    return tuple([part for part in parts if isinstance(part, Node)])


def body(statement: s.Stmt | None) -> s.Body:
    """A statement as a body. A `Block` is unwrapped, since a body is already a scope."""
    if isinstance(statement, s.Block):
        return statement.body
    return () if statement is None else (statement,)


class Builder:
    operators: Operators
    smallest = SMALLEST

    def number(self, parts: Parts) -> s.Const:
        return s.Const(number(parts[0]), span=span(parts[0]))

    def negative(self, parts: Parts) -> s.Const:
        minus, digits = parts
        return s.Const(-number(digits, -self.smallest), span=span(minus))

    def truth(self, parts: Parts) -> s.Expr:
        return s.Const(int(parts[0].type == "TRUE"), span=span(parts[0]))

    def variable(self, parts: Parts) -> s.Var:
        return s.Var(parts[0].value, span=span(parts[0]))

    def element(self, parts: Parts) -> s.Index:
        return s.Index(parts[0].value, nodes(parts), span=span(parts[0]))

    def call(self, parts: Parts) -> s.Call:
        return s.Call(parts[0].value, nodes(parts), span=span(parts[0]))

    def group(self, parts: Parts) -> Any:
        return parts[1]

    def negation(self, parts: Parts) -> s.Unary:
        return s.Unary("-", parts[1], span=span(parts[0]))

    def not_(self, parts: Parts) -> s.Not:
        return s.Not(parts[1], span=span(parts[0]))

    def binary(self, parts: Parts) -> s.Expr:
        left, sign, right = parts
        return self.operators[sign.lower()](left, right, span=span(sign))

    def conditional(self, parts: Parts) -> s.Cond:
        test, then, orelse = nodes(parts)
        return s.Cond(test, then, orelse, span=span(parts[0]))

    def statements(self, parts: Parts) -> s.Body:
        return nodes(parts)

    def skip(self, parts: Parts) -> None:
        return None

    def block(self, parts: Parts) -> s.Block:
        return s.Block(parts[1], span=span(parts[0]))

    def assign(self, parts: Parts) -> s.Assign:
        return s.Assign(parts[0], parts[-1], span=parts[0].span)

    def return_(self, parts: Parts) -> s.Return:
        return s.Return(parts[1] if parts[1:] else None, span=span(parts[0]))

    def if_(self, parts: Parts) -> s.If:
        keyword, test, _, then, *rest = parts
        return s.If(test, body(then), body(rest[1]) if rest else (), span=span(keyword))

    def while_(self, parts: Parts) -> s.While:
        return s.While(parts[1], body(parts[3]), span=span(parts[0]))
