"""Reads a function with Lark. Every node gets the place of its first token, or of its operator."""

from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from stagewise import SourceError, Span

from . import syntax as s

GRAMMAR = r"""
start:    "fun" "(" parameters ")" "=>" expr
parameters: (NAME ":" TYPE ("," NAME ":" TYPE)*)?
?expr:    LET NAME "=" expr "in" expr          -> let
        | IF expr "then" expr "else" expr      -> conditional
        | sum RELATION sum                     -> binary
        | sum
?sum:     sum SIGN product -> binary           | product
?product: product FACTOR atom -> binary        | atom
?atom:    NUMBER -> number | (TRUE | FALSE) -> truth | NAME -> variable | "(" expr ")"
        | atom "." NAME                        -> field
        | BRACE NAME "=" expr ("," NAME "=" expr)* "}" -> record

LET: "let"
IF: "if"
TRUE: "true"
FALSE: "false"
BRACE: "{"
TYPE: "int" | "float" | "bool"
RELATION: "<" | "=="
SIGN: "+" | "-"
FACTOR: "*" | "/"
NUMBER: /[0-9]{1,18}(\.[0-9]+)?/
NAME: /[a-z_][a-z0-9_]*/i
%ignore /\s+|#.*/
"""


def at(token: Token) -> Span:
    return Span(token.line or 0, token.column or 0)


def by_name(pairs: tuple[Any, ...]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for name, value in zip(pairs[::2], pairs[1::2], strict=True):
        if name in entries:
            raise SourceError(f"{name} is given twice", at(name))
        entries[str(name)] = value
    return entries


@v_args(inline=True)
class Builder(Transformer[Token, s.Function]):
    def start(self, parameters: dict[str, s.Scalar], body: s.Expr) -> s.Function:
        return s.Function(parameters, body)

    def parameters(self, *pairs: Token) -> dict[str, s.Scalar]:
        return {name: s.Scalar(kind.value) for name, kind in by_name(pairs).items()}

    def let(self, keyword: Token, name: Token, value: s.Expr, body: s.Expr) -> s.Expr:
        return s.Let(name.value, value, body, span=at(keyword))

    def conditional(self, keyword: Token, test: s.Expr, then: s.Expr, orelse: s.Expr) -> s.Expr:
        return s.If(test, then, orelse, span=at(keyword))

    def binary(self, left: s.Expr, operator: Token, right: s.Expr) -> s.Expr:
        return s.Binary(operator.value, left, right, span=at(operator))

    def number(self, text: Token) -> s.Expr:
        return s.Const(float(text) if "." in text else int(text), span=at(text))

    def truth(self, word: Token) -> s.Expr:
        return s.Const(word == "true", span=at(word))

    def variable(self, name: Token) -> s.Expr:
        return s.Var(name.value, span=at(name))

    def field(self, record: s.Expr, name: Token) -> s.Expr:
        return s.Field(record, name.value, span=at(name))

    def record(self, brace: Token, *pairs: Any) -> s.Expr:
        return s.Record(by_name(pairs), span=at(brace))


PARSER = Lark(GRAMMAR, parser="lalr", transformer=Builder())


def read(text: str) -> s.Function:
    try:
        function: Any = PARSER.parse(text)
    except UnexpectedInput as error:
        found = str(getattr(error, "token", None) or getattr(error, "char", ""))
        message = f"unexpected {found!r}" if found else "the text ends too soon"
        raise SourceError(message, Span(error.line, error.column)) from None
    assert isinstance(function, s.Function)
    return function
