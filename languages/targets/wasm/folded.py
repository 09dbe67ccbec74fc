"""Reads functions in WAT's folded form, as far as the runtime is written in it."""

import re
from collections.abc import Mapping
from typing import Any

from stagewise.languages.targets.wasm import instructions as w

Form = list[Any]  # of words and forms


def read_functions(text: str, constants: Mapping[str, int]) -> list[w.Function]:
    """A number may be written as a name in `constants`, or as a character in quotes."""
    open_forms: list[Form] = [[]]
    for token in re.findall(r"'.'|[()]|[^\s()]+", re.sub(r";;.*", "", text)):
        if token == "(":
            open_forms.append([])
        elif token == ")":
            open_forms[-2].append(open_forms.pop())
        else:
            open_forms[-1].append(token.removeprefix("$"))
    return [_function(form, constants) for form in open_forms[0]]


def _function(form: Form, constants: Mapping[str, int]) -> w.Function:
    _, name, *parts = form
    declared: dict[str, list[str]] = {"export": [], "param": [], "result": [], "local": []}
    while parts[0][0] in declared:
        keyword, word, *_ = parts.pop(0)
        declared[keyword].append(word.strip('"'))
    exports, params, results, others = declared.values()
    numbers = {**constants, **{local: index for index, local in enumerate(params + others)}}
    body = _code(parts, numbers)
    return w.Function(name, len(params), len(results), len(others), body, *exports)


def _code(forms: Form, numbers: Mapping[str, int]) -> w.Code:
    return tuple([instruction for form in forms for instruction in _unfold(form, numbers)])


def _unfold(form: Form, numbers: Mapping[str, int]) -> w.Code:
    """(op immediate operand...)  =>  operand... op"""
    op: Any
    match form:
        case ["block" | "loop" as op, label, *body]:
            return (w.Block(op, label, _code(body, numbers)),)
        case ["if", test, ["then", *body]]:
            return (*_unfold(test, numbers), w.If(_code(body, numbers)))
        case [op, str(immediate), *operands]:
            return (*_code(operands, numbers), _instruction(op, immediate, numbers))
    op, *operands = form
    last = w.Access(op) if op.startswith(("i32.load", "i32.store")) else w.Op(op)
    return (*_code(operands, numbers), last)


def _instruction(op: Any, immediate: str, numbers: Mapping[str, int]) -> w.Instruction:
    if op == "call":
        return w.Call(immediate)
    if op in ("br", "br_if"):
        return w.Br(op, immediate)
    word = immediate.removeprefix("offset=")
    number = numbers[word] if word in numbers else ord(word[1]) if word[0] == "'" else int(word)
    if op == "i32.const":
        return w.Const(number)
    return w.Local(op, number) if op.startswith("local.") else w.Access(op, number)
