"""The names and types of a Bril program. Each fault is a node and its cause."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from stagewise import Node
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import wide
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.operations import OPERATIONS, POINTER, T

Faults = Iterator[tuple[Node, str]]

LITERALS: Mapping[str, type] = {"int": int, "bool": bool, "float": float, "char": str}
DEEPEST_TYPE = 100  # how deep `ptr<ptr<...>>` may nest
TOO_MANY_POINTERS = f"pointers nest at most {DEEPEST_TYPE} deep"

_TYPE = re.compile(rf"((?:ptr<){{0,{DEEPEST_TYPE}}})(?:{'|'.join(LITERALS)})(>*)")


def faults(program: b.Program) -> Faults:
    yield from _repeated(program.functions, "function @")
    functions = {each.name: each for each in program.functions}
    if (main := functions.get(b.MAIN)) is None:
        yield program, f"there is no function @{b.MAIN}"
    elif main.result:
        yield main, f"@{b.MAIN} returns nothing, so it has no type"
    else:
        pointers = (each for each in main.params if b.pointee(each.type))
        yield from ((each, "a command line cannot give a pointer") for each in pointers)
    for each in program.functions:
        yield from _Checker(each, functions).faults()


def is_type(text: str) -> bool:
    found = None if text in LITERALS else _TYPE.fullmatch(text)
    return text in LITERALS or bool(found and len(found[1]) == len("ptr<") * len(found[2]))


def named(name: str) -> str:
    """A name for a message. JSON allows any text as a name, so an odd one is quoted or cut."""
    text = name if name.isprintable() and name.strip() == name != "" else ascii(name)
    return text if len(text) <= 60 else f"{text[:57]}..."


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def _repeated(items: Iterable[b.Function | b.Parameter | b.Label], kind: str) -> Faults:
    seen = set()
    for each in items:
        if each.name in seen:
            yield each, f"there is already a {kind}{named(each.name)}"
        seen.add(each.name)


def _unknown(kind: str, name: str, known: Collection[str]) -> str:
    return f"there is no {kind}{named(name)}{suggestion(name, known)}"


class _Checker:
    def __init__(self, function: b.Function, functions: Mapping[str, b.Function]) -> None:
        self.function, self.functions = function, functions
        self.types = b.types_in(function)
        self.labels = {each.name for each in function.walk(b.Label)}
        self.shadows = {x.dest: x.type for x in function.walk(b.Value) if x.op == "get"}

    def faults(self) -> Faults:
        function = self.function
        yield from _repeated(function.params, "parameter ")
        yield from _repeated(function.walk(b.Label), "label .")
        for each in (function, *function.params, *function.body):
            type = function.result if each is function else getattr(each, "type", None)
            if type is not None and not is_type(type):
                yield each, _unknown("type ", type, LITERALS)
        for each in function.body:
            if cause := self.misnamed(each) or self.mistyped(each):
                yield each, cause

    def misnamed(self, instruction: b.Instruction) -> str | None:
        for name in b.reads(instruction):
            if name not in self.types:
                return _unknown("variable ", name, self.types)
        match instruction:
            case b.Jump(label) | b.Branch(_, label, _) if label not in self.labels:
                return _unknown("label .", label, self.labels)
            case b.Branch(_, _, label) if label not in self.labels:
                return _unknown("label .", label, self.labels)
            case b.Call(name) if name not in self.functions:
                return _unknown("function @", name, self.functions)
        dest, type = b.dest_of(instruction), getattr(instruction, "type", None)
        if dest is not None and type is not None and self.types[dest] != type:
            return f"{named(dest)} has two types: {self.types[dest]}, and here {type}"
        return None

    def mistyped(self, instruction: b.Instruction) -> str | None:
        match instruction:
            case b.Value(_, type, op, args):
                return self.operation(op, args, type)
            case b.Const(_, type, value):
                return _misfit(value, type)
            case b.Effect(op, args) if op != "print":
                return self.operation(op, args, None)
            case b.Branch(test):
                return self.operands("br", [test], ["bool"])
            case b.Call(name, args, dest, type):
                callee = self.functions[name]
                if (dest is None) != (type is None):
                    return "a call has both a destination and a type, or neither"
                who, params = f"@{named(name)}", [each.type for each in callee.params]
                return self.operands(who, args, params) or _result(who, callee.result, type)
            case b.Return(value):
                who, result = f"ret in @{named(self.function.name)}", self.function.result
                return self.operands(who, b.reads(instruction), [result] if result else [])
            case b.Set(shadow, value):
                wanted = self.shadows.setdefault(shadow, self.types[value])
                return self.operands(f"the shadow of {named(shadow)}", [value], [wanted])
        return None

    def operation(self, op: str, args: Sequence[str], type: str | None) -> str | None:
        params, result, _ = OPERATIONS[op]
        pairs = [*zip(params, map(self.types.get, args), strict=False), (result, type)]
        for wanted, found in pairs:  # the first operand or result of a generic type fixes T
            if found and wanted in (T, POINTER):
                if (meant := found if wanted == T else b.pointee(found)) is None:
                    return f"{op} needs a pointer's type, not {found}"
                params = tuple([each.replace(T, meant) for each in params])
                result = result and result.replace(T, meant)
                break
        return self.operands(op, args, params) or _result(op, result, type)

    def operands(self, who: str, args: Sequence[str], params: Sequence[str]) -> str | None:
        if len(args) != len(params):
            return f"{who} takes {counted(len(params), 'variable')}, not {len(args)}"
        for name, wanted in zip(args, params, strict=True):
            if self.types[name] != wanted:
                return f"{who} takes {wanted}, but {named(name)} is {self.types[name]}"
        return None


def _result(who: str, result: str | None, type: str | None) -> str | None:
    if result == type:
        return None
    if type is None:
        return f"{who} gives {result}, so it needs a destination"
    return f"{who} gives {result or 'nothing'}, not {type}"


def _misfit(value: bool | int | float | str, declared: str) -> str | None:
    if declared == "int" and not isinstance(value, str) and not wide.LEAST <= value <= wide.MOST:
        return "this number does not fit in 64 bits"
    if type(value) is not LITERALS.get(declared):
        kind = next(name for name, cls in LITERALS.items() if type(value) is cls)
        return f"this constant is {kind}, not {declared}"
    if isinstance(value, str) and not (len(value) == 1 and wide.is_character(ord(value))):
        return "a char is one character"
    return None
