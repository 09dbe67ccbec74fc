"""WebAssembly's validation."""

from collections.abc import Iterator, Mapping
from typing import get_args

from stagewise import Node
from stagewise.languages import wide
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.wasi import PAGE, START
from stagewise.languages.typed.operations import OPERATIONS, SERVICES

Types = tuple[str, ...]
Effect = tuple[Types, Types]  # what it takes from the stack, and what it leaves there

_ANY = "any"


def _words(takes: int, gives: int) -> Effect:
    return w.WORD * takes, w.WORD * gives


_OPERATIONS: Mapping[str, Effect] = {
    **dict.fromkeys(get_args(w.Arithmetic), _words(2, 1)),
    **{op: each.signature for op, each in OPERATIONS.items()},
    **{f"{type}.load": (w.WORD, (type,)) for type in ("i32", "i64", "f64")},
    **{f"{type}.store": (("i32", type), ()) for type in ("i32", "i64", "f64")},
    "i32.eqz": _words(1, 1), "drop": ((_ANY,), ()), "unreachable": _words(0, 0),
    "global.get": _words(0, 1), "global.set": _words(1, 0),
    "i32.load8_u": _words(1, 1), "i32.store8": _words(2, 0),
    "memory.fill": _words(3, 0), "memory.size": _words(0, 1), "memory.grow": _words(1, 1),
}  # fmt: skip

# The routines that a module may call before it is linked.
_RUNTIME: Mapping[str, Effect] = {
    "rt:exit": _words(1, 0), "rt:trap": _words(2, 0), "rt:read_byte": _words(0, 1),
    "rt:read_number": _words(1, 1), "rt:print_byte": _words(1, 0), "rt:print_number": _words(1, 0),
    "rt:print_memory": _words(2, 0), **{f"rt:{name}": each for name, each in SERVICES.items()},
}  # fmt: skip


class _Invalid(Exception):
    """Its arguments are the node at fault, and the cause."""


def faults(module: w.Module) -> Iterator[tuple[Node, str]]:
    if sum(each.export == START for each in module.functions) != 1:
        yield module, f"one function must be exported as {START}"
    for segment in module.segments:
        if not 0 <= segment.address <= module.pages * PAGE - len(segment.data):
            yield segment, "this lies outside the memory"
    types, words = function_types(module), {each.name for each in module.globals}
    for function in module.functions:
        try:
            validator = _Validator(function, types, words)
            validator.sequence(function.body, validator.results, function)
        except _Invalid as fault:
            yield fault.args


def function_types(module: w.Module) -> dict[str, Effect]:
    defined: list[w.Import | w.Function] = [*module.imports, *module.functions]
    return {**_RUNTIME, **{each.name: w.signature(each) for each in defined}}


class _Validator:
    def __init__(self, function: w.Function, types: Mapping[str, Effect], words: set[str]) -> None:
        self.function, self.results = function, w.signature(function).results
        self.types, self.words = types, words
        self.labels: set[str] = set()

    def sequence(self, code: w.Code, results: Types, owner: Node) -> None:
        """Check that `code` leaves `results` on the stack.

        As in the specification, unreachable code after a jump may pop values of any type.
        """
        stack, reachable = list[str](), True
        for each in code:
            (takes, gives), goes_on = self.instruction(each)
            if reachable and len(stack) < len(takes):
                raise _Invalid(each, f"this takes {len(takes)} from a stack of {len(stack)}")
            _take(stack, takes, each)
            stack += gives
            if not goes_on:
                stack, reachable = [], False
        if len(stack) > len(results) or (reachable and len(stack) < len(results)):
            raise _Invalid(owner, f"this leaves {len(stack)} on the stack, not {len(results)}")
        _take(stack, results, owner)

    def instruction(self, each: w.Instruction) -> tuple[Effect, bool]:
        """An instruction's effect on the stack, and whether control can go on past it."""
        match each:
            case w.Local(op, index):
                if not 0 <= index < self.function.params + self.function.locals:
                    raise _Invalid(each, f"there is no local {index}")
                held = self.function.types[index : index + 1] or w.WORD
                return (held * (op != "local.get"), held * (op != "local.set")), True
            case w.Const():
                if not SMALLEST <= each.value <= LARGEST:
                    raise _Invalid(each, "this number does not fit in 32 bits")
                return _words(0, 1), True
            case w.Long():
                if not wide.LEAST <= each.value <= wide.MOST:
                    raise _Invalid(each, "this number does not fit in 64 bits")
                return ((), ("i64",)), True
            case w.Double():
                return ((), ("f64",)), True
            case w.Op():
                if each.op == "return":
                    return (self.results, ()), False
            case w.Access(_, offset):
                if not 0 <= offset < 1 << 32:
                    raise _Invalid(each, "an offset is a 32-bit number with no sign")
            case w.Global(_, name):
                if name not in self.words:
                    raise _Invalid(each, f"there is no global {name!r}")
            case w.Call(name):
                if name not in self.types:
                    raise _Invalid(each, f"there is no function {name!r}")
                return self.types[name], True
            case w.Br(op, label):
                self.jump(each, label)
                return _words(op == "br_if", 0), op == "br_if"
            case w.BrTable(labels, default):
                self.jump(each, *labels, default)
                return _words(1, 0), False
            case w.Block(_, label, body):
                hides = label in self.labels
                self.labels.add(label)
                self.sequence(body, (), each)
                self.labels -= set() if hides else {label}
                return ((), ()), True
            case w.If(then, orelse, count):
                results = (each.result,) * count
                self.sequence(then, results, each)
                self.sequence(orelse, results, each)
                return (w.WORD, results), True
            case _:  # a plugin's production, whose type is unknown
                return ((), ()), False
        return _OPERATIONS[each.op], each.op != "unreachable"

    def jump(self, jump: w.Instruction, *labels: str) -> None:
        for label in labels:
            if label not in self.labels:
                raise _Invalid(jump, f"no block around this has the label {label!r}")


def _take(stack: list[str], types: Types, taker: Node) -> None:
    for wanted in reversed(types):
        if stack and (found := stack.pop()) != wanted != _ANY:
            raise _Invalid(taker, f"this wants {wanted} where the stack has {found}")
