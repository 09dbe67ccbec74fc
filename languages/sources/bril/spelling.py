"""Rewrites that keep a program's meaning, but let Bril's own tools read it."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from stagewise import Node, rule
from stagewise.framework.nodes.shape import SHAPES
from stagewise.languages.bril import syntax as b

NAME = re.compile(r"[A-Za-z_%][\w%.]*", re.ASCII)

_NO_NAMES = ("op", "type", "result")


def finite(program: b.Program) -> b.Program:
    """The program with each infinity or NaN made by a division, since Bril has no such literal."""
    if all(map(_is_finite, program.walk(b.Const))):
        return program
    return _divided(program, next(_unused("zero", {*names_in(program)})))


@rule
def _divided(const: b.Const, zero: str) -> list[b.Instruction]:
    """x = const inf  =>  zero = const 0; x = const 1; x = fdiv x zero"""
    if _is_finite(const):
        return [const]
    dividend = 0.0 if const.value != const.value else 1.0 if const.value == math.inf else -1.0
    divide = b.Value(const.dest, "float", "fdiv", (const.dest, zero))
    return [b.Const(zero, "float", 0.0), const.replace(value=dividend), divide]


def _is_finite(const: b.Const) -> bool:
    return not isinstance(const.value, float) or math.isfinite(const.value)


def spellable(program: b.Program) -> b.Program:
    """The program with a new spelling for each name that JSON allows but Bril's text does not."""
    taken, new = dict.fromkeys(names_in(program)), {}
    spare = _unused("name", taken)
    for name in [each for each in taken if not NAME.fullmatch(each)]:
        plain = "_" + re.sub(r"[^\w%.]", "_", name, flags=re.ASCII)
        new[name] = next(spare) if plain in taken else plain
        taken[new[name]] = None
    return renamed(program, new) if new else program


def names_in(tree: Node) -> Iterator[str]:
    """The names of the variables, labels and functions in a tree."""
    for node in tree.walk():
        for value in _names_of(node).values():
            yield from [value] if isinstance(value, str) else value


@rule
def renamed(node: b.Function | b.Parameter | b.Instruction, new: dict[str, str]) -> Any:
    def name(old: Any) -> Any:
        return new.get(old, old) if isinstance(old, str) else tuple(map(name, old))

    node = renamed.children(node, new)
    return node.replace(**{key: name(old) for key, old in _names_of(node).items()})


def _names_of(node: Node) -> dict[str, Any]:
    if isinstance(node, b.Const):
        return {"dest": node.dest}
    fields = [each.name for each in SHAPES[type(node)].fields if not each.holds_nodes]
    values = {key: getattr(node, key) for key in fields if key not in _NO_NAMES}
    return {key: value for key, value in values.items() if value is not None}


def _unused(stem: str, taken: Iterable[str]) -> Iterator[str]:
    return (name for n in count() if (name := f"{stem}.{n}") not in taken)
