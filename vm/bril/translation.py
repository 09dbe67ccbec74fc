"""The Python text of a Bril function.

A block with one way in is written inline, in place of the jump to it. Any other block is a head,
and starts a `while True` of its own. A jump to the current head is `continue`. A jump to another
sets `pc` to that head's number and breaks, to an outer loop that finds the head by binary search.

A pointer is two of Python's variables, such as `v1` for its region and `v1o` for its offset.
"""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from stagewise.languages import wide
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.running import DEEPEST, only_copies
from stagewise.languages.outcome import line_of

NESTING = 40  # the deepest nesting of inline branches; Python allows 100 levels of indentation

# A result is wrapped to 64 bits whenever it exceeds 30, since CPython compares with a 30-bit number
# fastest. Wrapping a result that did not overflow changes nothing.
_LARGE = "\nif {d} > 0x3fffffff or {d} < -0x3fffffff: "
_WRAP = _LARGE + "{d} = ({d} + 0x8000000000000000 & 0xffffffffffffffff) - 0x8000000000000000"
_RELATIONS = {"eq": "==", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}
_SIGNS = {prefix + op: sign for op, sign in _RELATIONS.items() for prefix in ("", "f", "c")}
_SIGNS |= {"fadd": "+", "fsub": "-", "fmul": "*", "and": "&", "or": "|"}

# The Python for each operation; one that is not listed becomes a call. Each reads all its operands
# (hence `&` for `and`), so that an unset variable raises `NameError`. `{d}` is the destination.
# `{v}` and `{r}` are the region variables of the destination and of operand 0, if those are
# pointers.
TEMPLATES: Mapping[str, str] = {
    **{op: f"{{d}} = {{0}} {sign} {{1}}" for op, sign in _SIGNS.items()},
    "id": "{d} = {0}",
    "not": "{d} = not {0}",
    "add": "{d} = {0} + {1}" + _WRAP,
    "sub": "{d} = {0} - {1}" + _WRAP,
    "mul": "{d} = {0} * {1}" + _WRAP,
    "div": "{d} = {0} // {1} if {0} >= 0 and {1} > 0 else div({0}, {1})",
    "fdiv": "try: {d} = {0} / {1}\nexcept ZeroDivisionError: {d} = fdiv({0}, {1})",
    "ptradd": "{d} = {r}, {r}o + {1}" + _WRAP.replace("{d}", "{v}o"),
    "load": "try: {d} = {r}[{r}o]\nexcept KeyError: load({0})",
    "store": "if 0 <= {r}o < {r}[None]: {r}[{r}o] = {1}\nelse: store({0}, {1})",
    "alloc": "{d} = alloc({0}, {line})",
    "undef": "{v} = {v}o = UNDEF",
    "nop": "pass",
}


class Line(NamedTuple):
    text: str
    instruction: b.Instruction | None = None
    unpaid: int = 0  # instructions run, up to and including this one, not yet taken from `fuel`


class Translation:
    def __init__(self, function: b.Function, numbers: Mapping[str, int]) -> None:
        """`numbers` maps each function to its number. No Bril name may reach the Python text."""
        self.function, self.numbers, self.body = function, numbers, function.body
        types = b.types_in(function)
        self.variables = {name: f"v{n}" for n, name in enumerate(types)}
        self.values = {
            x: f"({v}, {v}o)" if b.pointee(types[x]) else v for x, v in self.variables.items()
        }
        self.shadows: dict[str, str] = {}
        self.has_undef = any(each.op == "undef" for each in function.walk(b.Value))
        self.calls = function.contains(b.Call)  # a leaf skips the checks of depth and final fuel
        self.labels = {x.name: at for at, x in enumerate(self.body) if type(x) is b.Label}
        self.arrivals = self._arrivals()
        self.heads, self.pcs = [0], {0: 0}
        loops = [self.loop(head) for head in self.heads]
        params = ", ".join(["depth", *[self.variables[each.name] for each in function.params]])
        pointers = [each.name for each in function.params if b.pointee(each.type)]
        entry = ["nonlocal fuel", *[f"if depth > {DEEPEST}: too_deep()"] * self.calls]
        entry += [
            *(f"{self.values[x]} = {self.variables[x]}" for x in pointers),
            "pc = 0",
            "while True:",
        ]
        self.lines = [Line(f"def function({params}):")]
        self.lines += [Line(f" {text}") for text in entry]
        self.search(loops, 0, "  ")

    def _arrivals(self) -> Counter[int]:
        """How many ways lead to each label."""
        found, falls = Counter[int](), True
        for at, each in enumerate(self.body):
            if type(each) is b.Label:
                found[at] += falls
            elif type(each) is b.Jump:
                found[self.labels[each.label]] += 1
            elif type(each) is b.Branch:
                found.update([self.labels[each.then], self.labels[each.orelse]])
            falls = type(each) not in (b.Jump, b.Branch, b.Return)
        return found

    def search(self, loops: list[list[Line]], first: int, indent: str) -> None:
        """Add a binary search on `pc` among the loops, whose numbers start at `first`."""
        if len(loops) == 1:
            self.lines += [line._replace(text=indent + line.text) for line in loops[0]]
            return
        half = len(loops) // 2
        self.lines.append(Line(f"{indent}if pc < {first + half}:"))
        self.search(loops[:half], first, indent + " ")
        self.lines.append(Line(f"{indent}else:"))
        self.search(loops[half:], first + half, indent + " ")

    def loop(self, head: int) -> list[Line]:
        self.head, self.out = head, [Line("while True:")]
        self.path(head, 0, " ", is_start=True)
        return self.out

    def path(self, at: int, unpaid: int, indent: str, is_start: bool = False) -> None:
        """Add the code from position `at` on, until it returns or reaches the head of a loop."""

        def add(text: str, instruction: b.Instruction | None = None) -> None:
            self.out += [Line(indent + line, instruction, unpaid) for line in text.split("\n")]

        while at < len(self.body):
            each = self.body[at]
            if type(each) is b.Label:
                if not is_start and (self.arrivals[at] > 1 or len(indent) > NESTING):
                    return add(_paying(unpaid) + self.jump(at))
                at, is_start = at + 1, False
                continue
            unpaid, at, is_start = unpaid + 1, at + 1, False
            args = [self.values[name] for name in b.reads(each)]
            for n, name in enumerate(
                b.reads(each) if self.has_undef and not only_copies(each) else ()
            ):
                add(f"if {self.variables[name]} is UNDEF: undefined({n})", each)
            match each:
                case b.Jump(label):
                    at = self.labels[label]
                case b.Branch(_, then, orelse):
                    add(f"if {args[0]}:", each)
                    self.path(self.labels[then], unpaid, indent + " ")
                    at = self.labels[orelse]
                case b.Return():
                    add(f"r = {args[0] if args else None}", each)
                    return add(_paying(unpaid, self.calls) + "return r")
                case _:
                    add(self.statement(each, args), each)
        return add(
            "no_result()" if self.function.result else _paying(unpaid, self.calls) + "return"
        )

    def jump(self, to: int) -> str:
        if to == self.head:
            return "continue"
        if to not in self.pcs:
            self.pcs[to] = len(self.heads)
            self.heads.append(to)
        return f"pc = {self.pcs[to]}; break"

    def statement(self, instruction: b.Instruction, args: list[str]) -> str:
        dest = b.dest_of(instruction)
        assign = "" if dest is None else f"{self.values[dest]} = "
        match instruction:
            case b.Const(value=float(x)) if not math.isfinite(x):
                return f"{assign}bits2float({wide.bits_of(x)})"
            case b.Const(value=value):
                return assign + ascii(value)
            case b.Set(shadow):
                return f"{self.shadow(shadow)} = {args[0]}"
            case b.Value(shadow, op="get"):
                return assign + self.shadow(shadow)
            case b.Call(name):
                return f"{assign}f{self.numbers[name]}({', '.join(['depth + 1', *args])})"
        assert isinstance(instruction, b.Value | b.Effect)
        if template := TEMPLATES.get(instruction.op):
            r, v = (
                x is not None and self.variables[x]
                for x in (next(iter(instruction.args), None), dest)
            )
            return template.format(*args, d=assign[:-3], r=r, v=v, line=line_of(instruction))
        return f"{assign}{instruction.op}({', '.join(args)})"

    def shadow(self, name: str) -> str:
        return self.shadows.setdefault(name, f"s{len(self.shadows)}")


def _paying(count: int, looks: bool = True) -> str:
    return f"fuel -= {count}\n" * bool(count) + "if fuel < 0: refuel()\n" * looks
