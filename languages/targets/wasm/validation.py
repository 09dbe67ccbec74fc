"""WebAssembly's validation. Every value is an `i32`, so the type of a stack is its height."""

from collections.abc import Iterator, Mapping
from typing import get_args

from stagewise import Node
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.wasi import PAGE, START

Type = tuple[int, int]  # how many values it takes, and how many it gives

_OPERATIONS: Mapping[str, Type] = {
    **dict.fromkeys(get_args(w.Arithmetic), (2, 1)),
    "i32.eqz": (1, 1), "drop": (1, 0), "unreachable": (0, 0), "memory.fill": (3, 0),
    "local.get": (0, 1), "local.set": (1, 0), "local.tee": (1, 1),
    "global.get": (0, 1), "global.set": (1, 0),
    "i32.load": (1, 1), "i32.load8_u": (1, 1), "i32.store": (2, 0), "i32.store8": (2, 0),
}  # fmt: skip

# The routines that a module may call before it is linked.
_RUNTIME: Mapping[str, Type] = {
    "rt:exit": (1, 0), "rt:trap": (2, 0), "rt:read_byte": (0, 1), "rt:read_number": (1, 1),
    "rt:print_byte": (1, 0), "rt:print_number": (1, 0), "rt:print_memory": (2, 0),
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
            _Validator(function, types, words).sequence(function.body, function.results, function)
        except _Invalid as fault:
            yield fault.args


def function_types(module: w.Module) -> dict[str, Type]:
    defined: list[w.Import | w.Function] = [*module.imports, *module.functions]
    return {**_RUNTIME, **{each.name: (each.params, each.results) for each in defined}}


class _Validator:
    def __init__(self, function: w.Function, types: Mapping[str, Type], words: set[str]) -> None:
        self.results, self.locals = function.results, function.params + function.locals
        self.types, self.words = types, words
        self.labels: set[str] = set()

    def sequence(self, code: w.Code, results: int, owner: Node) -> None:
        """After a jump, the stack gives whatever is asked of it."""
        height, reachable = 0, True
        for each in code:
            (takes, gives), goes_on = self.instruction(each)
            if reachable and height < takes:
                raise _Invalid(each, f"this takes {takes} from a stack of {height}")
            height = (height - takes if height > takes else 0) + gives
            if not goes_on:
                height, reachable = 0, False
        if height > results or (reachable and height < results):
            raise _Invalid(owner, f"this leaves {height} on the stack, not {results}")

    def instruction(self, each: w.Instruction) -> tuple[Type, bool]:
        """Its type, and whether control can pass it."""
        match each:
            case w.Local():
                if not 0 <= each.index < self.locals:
                    raise _Invalid(each, f"there is no local {each.index}")
            case w.Const():
                if not SMALLEST <= each.value <= LARGEST:
                    raise _Invalid(each, "this number does not fit in 32 bits")
                return (0, 1), True
            case w.Op():
                if each.op == "return":
                    return (self.results, 0), False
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
                return (int(op == "br_if"), 0), op == "br_if"
            case w.BrTable(labels, default):
                self.jump(each, *labels, default)
                return (1, 0), False
            case w.Block(_, label, body):
                hides = label in self.labels
                self.labels.add(label)
                self.sequence(body, 0, each)
                self.labels -= set() if hides else {label}
                return (0, 0), True
            case w.If(then, orelse, results):
                self.sequence(then, results, each)
                self.sequence(orelse, results, each)
                return (1, results), True
            case _:  # a plugin's production, whose type is unknown
                return (0, 0), False
        return _OPERATIONS[each.op], each.op != "unreachable"

    def jump(self, jump: w.Instruction, *labels: str) -> None:
        for label in labels:
            if label not in self.labels:
                raise _Invalid(jump, f"no block around this has the label {label!r}")
