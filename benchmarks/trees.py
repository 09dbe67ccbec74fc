"""One random expression of 100,000 nodes, as postfix code from which each side builds its own."""

import random
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

NODES = 100_000
CONNECTIVES = 0.05  # of all nodes; half of the nodes are operators

Postfix = tuple[tuple[str, Any], ...]


@cache
def postfix() -> Postfix:
    chance = random.Random(1)
    code: list[tuple[str, Any]] = []

    def emit(leaves: int) -> None:
        if leaves == 1:
            variable = ("Var", chance.choice("abcdefgh"))
            code.append(variable if chance.random() < 0.5 else ("Const", chance.randrange(100)))
            return
        left = chance.randrange(1, leaves)
        emit(left)
        emit(leaves - left)
        connective = chance.random() < 2 * CONNECTIVES
        code.append((chance.choice(("And", "Or") if connective else ("Add", "Mul", "Less")), None))

    emit(NODES // 2)
    return tuple(code)


def build(makers: Mapping[str, Callable[..., Any]]) -> Any:
    """The tree, made by one function for each kind of node."""
    stack: list[Any] = []
    for kind, value in postfix():
        if value is None:
            right, left = stack.pop(), stack.pop()
            stack.append(makers[kind](left, right))
        else:
            stack.append(makers[kind](value))
    return stack.pop()
