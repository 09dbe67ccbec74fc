"""What the readers of Bril's text and JSON both produce: instructions of one uniform shape."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from stagewise import Span
from stagewise.languages.bril import syntax as b

Literal = bool | int | float | str

ESCAPES = dict(zip("0abtnvfr", "\0\a\b\t\n\v\f\r", strict=True))  # in the text, after a backslash


class Item(NamedTuple):
    op: str
    dest: str | None = None
    type: str | None = None
    args: Sequence[str] = ()
    funcs: Sequence[str] = ()
    labels: Sequence[str] = ()
    value: Literal | None = None
    span: Span | None = None


class Draft(NamedTuple):
    """A function whose `head` has no body yet."""

    head: b.Function
    items: Sequence[Item | b.Label]


def item_of(instruction: b.Instruction) -> Item:
    match instruction:
        case b.Const(dest, type, value):
            return Item("const", dest, type, value=value)
        case b.Value(dest, type, op, args):
            return Item(op, dest, type, args)
        case b.Effect(effect, args):
            return Item(effect, args=args)
        case b.Set(shadow, name):
            return Item("set", args=(shadow, name))
        case b.Call(function, args, dest, type):
            return Item("call", dest, type, args, funcs=(function,))
        case b.Jump(label):
            return Item("jmp", labels=(label,))
        case b.Branch(test, then, orelse):
            return Item("br", args=(test,), labels=(then, orelse))
        case b.Return():
            return Item("ret", args=b.reads(instruction))
    raise ValueError(f"Bril has no instruction for {instruction.__class__.__name__}")


def number(text: str) -> int | float:
    """A number's value. One of over 300 digits becomes a `float`, since `int` would be slow."""
    whole = re.fullmatch(r"([-+]?)0*+([0-9]{0,300})", text)
    return int(f"{whole[1]}0{whole[2]}") if whole else float(text)
