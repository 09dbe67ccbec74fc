"""One expression in prefix, infix and postfix, and the value of the two that need no brackets.

Postfix is the code of a stack machine, so printing it is the smallest compiler.
"""

import operator
from collections.abc import Iterator, Mapping
from typing import Literal

from stagewise import Language, Node, analysis, transform

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
STRENGTH = {"+": 1, "-": 1, "*": 2}

Values = Mapping[str, int]


class Expr(Node): ...


class Var(Expr):
    name: str


class Binary(Expr):
    operator: Literal["+", "-", "*"]
    left: Expr
    right: Expr


class Tokens(Node):
    tokens: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join(self.tokens)


def evaluate(tree: Expr, values: Values) -> int:
    @analysis
    def value(e: Var | Binary, operands: list[int]) -> int:
        return values[e.name] if isinstance(e, Var) else OPERATORS[e.operator](*operands)

    return value(tree)


def evaluate_prefix(code: Tokens, values: Values) -> int:
    """An operator reads its two operands from the tokens that follow it."""

    def operand(tokens: Iterator[str]) -> int:
        token = next(tokens)
        if token not in OPERATORS:
            return values[token]
        return int(OPERATORS[token](operand(tokens), operand(tokens)))

    return operand(iter(code.tokens))


def evaluate_postfix(code: Tokens, values: Values) -> int:
    """An operator finds its two operands on the stack."""
    stack: list[int] = []
    for token in code.tokens:
        if token in OPERATORS:
            stack[-2:] = [OPERATORS[token](*stack[-2:])]
        else:
            stack.append(values[token])
    return stack.pop()


Trees = Language("Trees", Expr, [Var, Binary], interpreter=evaluate)
Prefix = Language("Prefix", Tokens, [Tokens], interpreter=evaluate_prefix)
Postfix = Language("Postfix", Tokens, [Tokens], interpreter=evaluate_postfix)
Infix = Language("Infix", Tokens, [Tokens])


@transform(Trees, Prefix)
def prefix(tree: Expr) -> Tokens:
    """a + b  =>  + a b"""
    nodes = tree.walk(Var | Binary)
    return Tokens(tuple(e.name if isinstance(e, Var) else e.operator for e in nodes))


@transform(Trees, Postfix)
def postfix(tree: Expr) -> Tokens:
    """a + b  =>  a b +"""

    @analysis
    def tokens(e: Var | Binary, below: list[list[str]]) -> list[str]:
        return [e.name] if isinstance(e, Var) else [*below[0], *below[1], e.operator]

    return Tokens(tuple(tokens(tree)))


@transform(Trees, Infix)
def infix(tree: Expr) -> Tokens:
    """Brackets go only round an operand that binds less tightly, or equally on the right."""

    def operand(e: Expr, inside: list[str], least: int) -> list[str]:
        weak = isinstance(e, Binary) and STRENGTH[e.operator] < least
        return ["(", *inside, ")"] if weak else inside

    @analysis
    def tokens(e: Var | Binary, below: list[list[str]]) -> list[str]:
        if isinstance(e, Var):
            return [e.name]
        least = STRENGTH[e.operator]
        left, right = operand(e.left, below[0], least), operand(e.right, below[1], least + 1)
        return [*left, e.operator, *right]

    return Tokens(tuple(tokens(tree)))


if __name__ == "__main__":
    example = Binary("*", Var("x"), Binary("-", Var("y"), Var("z")))
    given = {"x": 2, "y": 7, "z": 3}
    print(f"infix    {infix(example)}  =  {evaluate(example, given)}, where {given}")
    print(f"prefix   {prefix(example)}  =  {evaluate_prefix(prefix(example), given)}")
    print(f"postfix  {postfix(example)}  =  {evaluate_postfix(postfix(example), given)}")
