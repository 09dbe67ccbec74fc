"""The condition of an `#if`, which C evaluates in 64 bits, signed or unsigned."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from pycparser import c_ast

from stagewise import SourceError
from stagewise.languages.operators import BINARY, MEANINGS, NEGATED, remainder
from stagewise.languages.sources.c import literals
from stagewise.languages.sources.c.macros import SPENT, Macros
from stagewise.languages.sources.c.parser import parse_condition
from stagewise.languages.sources.c.tokens import NAME, NUMBER, Token, expected
from stagewise.languages.sources.limits import TOO_DEEP

_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul,
    "&": operator.and_, "|": operator.or_, "^": operator.xor,
    "%": remainder, "/": lambda a, b: (a - remainder(a, b)) // b,
}  # fmt: skip


class _Number(NamedTuple):
    value: int
    unsigned: bool = False


def holds(directive: Token, tokens: list[Token], macros: Macros) -> bool:
    # The name after `defined` must not be expanded. It is marked before expansion starts, so that
    # this holds inside a macro's argument too, as in `F(defined X)`.
    shielded = [
        Token(SPENT, t.value, t.span, t.spaced)
        if t.type == NAME and _awaits_name(tokens[max(i - 2, 0) : i])
        else t
        for i, t in enumerate(tokens)
    ]
    expanded = _without_defined(macros.expand(shielded, shields=_awaits_name), macros)
    numbers = [Token(NUMBER, "0", t.span) if t.type in (NAME, SPENT) else t for t in expanded]
    try:
        return _evaluate(parse_condition(directive, numbers), True).value != 0
    except RecursionError:
        raise SourceError(TOO_DEEP, directive.span) from None


def _awaits_name(before: list[Token]) -> bool:
    last = [token.value for token in before[-2:]]
    return last[-1:] == ["defined"] or last == ["defined", "("]


def _without_defined(tokens: list[Token], macros: Macros) -> list[Token]:
    texts = [*(token.value for token in tokens), "", ""]
    result, i = [], 0
    while i < len(tokens):
        token = tokens[i]
        if token.value == "defined":
            enclosed = texts[i + 1] == "("
            i += 1 + enclosed
            if not texts[i] or tokens[i].type not in (NAME, SPENT):
                raise expected("the name of a macro", tokens, i)
            token = Token(NUMBER, "1" if texts[i] in macros.defined else "0", token.span)
            i += enclosed
            if enclosed and texts[i] != ")":
                raise expected("')'", tokens, i)
        result.append(token)
        i += 1
    return result


def _converted(value: int, unsigned: bool) -> _Number:
    least = 0 if unsigned else -(1 << 63)
    return _Number((value - least) % (1 << 64) + least, unsigned)


def _evaluate(e: Any, live: bool) -> _Number:
    """The value of `e`. An operand that C skips, as in `0 && 1 / 0`, is not `live`.

    Only its signedness matters then, so it may divide by zero.
    """
    match e:
        case c_ast.Constant(type="int") if e.value[-1] == "'":
            return _Number(literals.character(e.value, e.coord))
        case c_ast.Constant(type="int"):
            value, suffix = literals.number(e.value, e.coord)
            return _Number(value, "u" in suffix.lower() or value >= 1 << 63)
        case c_ast.UnaryOp(op="!"):
            return _Number(not _evaluate(e.expr, live).value)
        case c_ast.UnaryOp(op="+" | "-" | "~"):
            value, unsigned = _evaluate(e.expr, live)
            return _converted({"+": value, "-": -value, "~": ~value}[e.op], unsigned)
        case c_ast.BinaryOp(op="&&" | "||"):
            left = _evaluate(e.left, live).value != 0
            decided = left == (e.op == "||")
            right = _evaluate(e.right, live and not decided).value != 0
            return _Number(left if decided else right)
        case c_ast.BinaryOp():
            return _binary(e, _evaluate(e.left, live), _evaluate(e.right, live), live)
        case c_ast.TernaryOp():
            test = _evaluate(e.cond, live).value != 0
            yes, no = _evaluate(e.iftrue, live and test), _evaluate(e.iffalse, live and not test)
            return _converted((yes if test else no).value, yes.unsigned or no.unsigned)
    raise SourceError("the condition of an #if must be an integer constant expression", e.coord)


def _binary(e: Any, left: _Number, right: _Number, live: bool) -> _Number:
    if e.op in ("<<", ">>"):
        count = max(-64, min(right.value if e.op == "<<" else -right.value, 64))
        return _converted(left.value << count if count > 0 else left.value >> -count, left.unsigned)
    unsigned = left.unsigned or right.unsigned
    a, b = _converted(left.value, unsigned).value, _converted(right.value, unsigned).value
    if e.op in NEGATED:
        return _Number(BINARY[e.op](a, b))
    if live and b == 0 and MEANINGS[e.op].traps:
        raise SourceError("division by zero in an #if", e.coord)
    return _converted(_ARITHMETIC[e.op](a, b) if live else 0, unsigned)
