"""A program in either of Bril's forms, laid out as Bril's own tools do it."""

import json
import shlex
from collections.abc import Iterator
from typing import Any

from stagewise import Node
from stagewise.framework.nodes.printer import Line
from stagewise.languages.bril import syntax as b
from stagewise.languages.sources.bril.items import ESCAPES, Literal, item_of
from stagewise.languages.sources.bril.spelling import finite, spellable

_ESCAPED = {character: f"\\{letter}" for letter, character in ESCAPES.items()}


def show(program: b.Program) -> str:
    return "".join([f"{line.text}\n" for line in lines(spellable(finite(program)))])


def lines(tree: Node) -> Iterator[Line]:
    """The lines of a tree's text. Raises `ValueError` for a production that Bril lacks."""
    match tree:
        case b.Program(functions):
            if tree.args:
                yield Line(f"# ARGS: {shlex.join(tree.args)}", [])
            for function in functions:
                yield from lines(function)
        case b.Function(name, params, result, body):
            listed = f"({', '.join([f'{x.name}: {x.type}' for x in params])})" * bool(params)
            yield Line(f"@{name}{listed}{f': {result}' * bool(result)} {{", [tree, *params])
            for each in body:
                yield Line("  " * (type(each) is not b.Label) + _instruction(each), [each])
            yield Line("}", [])
        case b.Instruction():
            yield Line(_instruction(tree), [tree])
        case _:
            raise ValueError(f"Bril has no text for {type(tree).__name__}")


def _instruction(instruction: b.Instruction) -> str:
    if isinstance(instruction, b.Label):
        return f".{instruction.name}:"
    op, dest, type, args, funcs, labels, value, _ = item_of(instruction)
    words = [op, *[f"@{each}" for each in funcs], *args, *[f".{each}" for each in labels]]
    words += [] if value is None else [_literal(value)]
    return f"{dest}: {type} = " * (dest is not None) + " ".join(words) + ";"


def _literal(value: Literal) -> str:
    return f"'{_ESCAPED.get(value, value)}'" if isinstance(value, str) else repr(value).lower()


def to_json(program: b.Program) -> str:
    """Bril's JSON, with one instruction a line. An empty list is left out, as by `bril2json`."""
    functions = []
    for each in finite(program).functions:
        params = [{"name": param.name, "type": _type(param.type)} for param in each.params]
        head = json.dumps(_given({"name": each.name, "args": params, "type": _type(each.result)}))
        body = ",".join([f"\n    {json.dumps(_object(x))}" for x in each.body])
        functions.append(f'\n  {head[:-1]}, "instrs": [{body}\n  ]}}')
    return f'{{"functions": [{",".join(functions)}\n]}}\n'


def _object(instruction: b.Instruction) -> dict[str, Any]:
    if isinstance(instruction, b.Label):
        return {"label": instruction.name}
    item = item_of(instruction)
    return _given(item._asdict() | {"type": _type(item.type)})


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value not in (None, (), [])}


def _type(type: str | None) -> Any:
    return {"ptr": _type(inner)} if type and (inner := b.pointee(type)) else type
