"""How the printer spells names, literals and expressions, with no needless parentheses."""

import re
from collections.abc import Sequence

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST, NEGATED, SMALLEST
from stagewise.languages.sources.c.literals import ESCAPES
from stagewise.languages.sources.c.subset import FOREIGN_TOKENS, KEYWORDS

COMMA, ASSIGNMENT, CONDITIONAL = 0, 1, 2
_LOOSEST_FIRST = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_BINARY = {op: n for n, ops in enumerate(_LOOSEST_FIRST, CONDITIONAL + 1) for op in ops.split()}
_UNARY = max(_BINARY.values()) + 1

_ESCAPED = {byte: f"\\{chr(letter)}" for letter, byte in ESCAPES.items() if byte not in b"'?"}

# A piece of an expression's text: a string, or an operand with a level of precedence. The operand
# gets parentheses if it binds more loosely than that level.
_Part = str | tuple[s.Expr, int]


def cannot_express(node: Node) -> ValueError:
    return ValueError(f"C cannot express this {type(node).__name__}")


def name(text: str) -> str:
    if not (text.isascii() and text.isidentifier()) or text in KEYWORDS or text in FOREIGN_TOKENS:
        raise ValueError(f"{text!r} is not a name in C")
    return text


def declarator(variable: s.Variable, *, is_parameter: bool = False) -> str:
    is_open = is_parameter and bool(variable.bounds)
    bounds = variable.bounds[is_open:]
    is_misshapen = is_open != s.is_open(variable) or any(lo != 0 or hi < 0 for lo, hi in bounds)
    if variable.cell != "word" or is_misshapen:
        raise cannot_express(variable)
    return name(variable.name) + "[]" * is_open + "".join(f"[{high + 1}]" for _, high in bounds)


def expression(e: s.Expr, level: int = COMMA) -> str:
    texts: list[str] = []
    pending: list[_Part] = [(e, level)]
    while pending:
        part = pending.pop()
        if isinstance(part, str):
            glued = part[0] == "-" and texts and texts[-1] == "-"
            texts.append(f" {part}" if glued else part)
        else:
            own, parts = _parts(part[0])
            pending += parts[::-1] if own >= part[1] else [")", *parts[::-1], "("]
    return "".join(texts)


def _parts(e: s.Expr) -> tuple[int, list[_Part]]:
    """The level at which `e` binds, and its spelling."""
    match e:
        case s.Const(n) if n == SMALLEST:
            return _BINARY["-"], [f"-{LARGEST} - 1"]
        case s.Const(n) if abs(n) <= LARGEST:
            return _UNARY, [str(n)]
        case s.Var(variable):
            return _UNARY, [name(variable)]
        case s.Index(array, subscripts) | s.Row(array, subscripts):
            return _UNARY, [name(array), *[p for i in subscripts for p in ("[", (i, COMMA), "]")]]
        case s.Unary(sign, operand):
            return _UNARY, [sign, (operand, _UNARY)]
        case s.Not(operand):
            return _UNARY, ["!", (operand, _UNARY)]
        case s.Increment(place, by, postfix):
            step = "++" if by > 0 else "--"
            return _UNARY, [(place, _UNARY), step] if postfix else [step, (place, _UNARY)]
        case s.Binary(op, left, right):
            return _infix(left, op, right)
        case s.And(left, right):
            return _infix(left, "&&", right)
        case s.Or(left, right):
            return _infix(left, "||", right)
        case s.Cond(test, a, b):
            return CONDITIONAL, [
                (test, CONDITIONAL + 1),
                " ? ",
                (a, COMMA),
                " : ",
                (b, CONDITIONAL),
            ]
        case s.Store(place, value):
            return ASSIGNMENT, [(place, _UNARY), " = ", (value, ASSIGNMENT)]
        case s.Update(op, place, value) if op not in NEGATED:
            return ASSIGNMENT, [(place, _UNARY), f" {op}= ", (value, ASSIGNMENT)]
        case s.Comma(first, second):
            return COMMA, [(first, COMMA), ", ", (second, ASSIGNMENT)]
        case s.Call(function, args):
            return _call(name(function), [(arg, ASSIGNMENT) for arg in args])
        case s.PutChar(operand):
            return _call("putchar", [(operand, ASSIGNMENT)])
        case s.ReadByte():
            return _call("getchar", [])
        case s.Abs(operand):
            return _call("abs", [(operand, ASSIGNMENT)])
        case s.Printf(pieces, args) | s.Formatted(pieces, args):
            return _call("printf", [_format(pieces), *[(a, ASSIGNMENT) for a in args]])
        case s.Scanf(directives, places):
            addresses = [f"&{expression(place, _UNARY)}" for place in places]
            return _call("scanf", [_format(directives), *addresses])
    raise cannot_express(e)


def _infix(left: s.Expr, op: str, right: s.Expr) -> tuple[int, list[_Part]]:
    level = _BINARY[op]
    return level, [(left, level), f" {op} ", (right, level + 1)]


def _call(function: str, args: list[_Part]) -> tuple[int, list[_Part]]:
    return _UNARY, [f"{function}(", *[part for arg in args for part in (", ", arg)][1:], ")"]


def _format(pieces: Sequence[bytes | str | s.Conversion]) -> str:
    texts = []
    for each in pieces:
        if isinstance(each, s.Conversion):
            each = f"%{each.flags}{each.width or ''}{each.letter}"
        texts.append(each.encode() if isinstance(each, str) else each.replace(b"%", b"%%"))
    return _literal(b"".join(texts))


def _literal(text: bytes) -> str:
    if 0 in text:
        raise ValueError("C cannot print a zero byte as part of a text")
    spelled = "".join(_ESCAPED.get(b, chr(b) if 32 <= b < 127 else f"\\{b:03o}") for b in text)
    return '"' + re.sub(r"(?<=\?)\?", r"\\?", spelled) + '"'  # or it might start a trigraph
