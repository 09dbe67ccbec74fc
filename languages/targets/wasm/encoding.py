"""A module in the binary format."""

import struct
from collections.abc import Mapping, Sequence
from itertools import groupby

from stagewise import SchemaError
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.artifact import Binary, sealed
from stagewise.languages.targets.wasm.wasi import FORMAT, MEMORY, WASI

# Some entries include a fixed immediate after the opcode: for a load or a store, the log2 of its
# alignment; for `memory.*`, the index of the memory; for a block or a loop, "no result".
_OPCODES: Mapping[str, bytes] = {
    "unreachable": b"\x00", "block": b"\x02\x40", "loop": b"\x03\x40", "if": b"\x04",
    "else": b"\x05", "end": b"\x0b", "br": b"\x0c", "br_if": b"\x0d", "br_table": b"\x0e",
    "return": b"\x0f", "call": b"\x10", "drop": b"\x1a",
    "local.get": b"\x20", "local.set": b"\x21", "local.tee": b"\x22",
    "global.get": b"\x23", "global.set": b"\x24",
    "i32.load": b"\x28\x02", "i32.load8_u": b"\x2d\x00",
    "i32.store": b"\x36\x02", "i32.store8": b"\x3a\x00", "memory.fill": b"\xfc\x0b\x00",
    "i32.const": b"\x41", "i32.eqz": b"\x45", "i32.eq": b"\x46", "i32.ne": b"\x47",
    "i32.lt_s": b"\x48", "i32.lt_u": b"\x49", "i32.gt_s": b"\x4a", "i32.gt_u": b"\x4b",
    "i32.le_s": b"\x4c", "i32.ge_s": b"\x4e",
    "i32.add": b"\x6a", "i32.sub": b"\x6b", "i32.mul": b"\x6c", "i32.div_s": b"\x6d",
    "i32.div_u": b"\x6e", "i32.rem_s": b"\x6f", "i32.rem_u": b"\x70", "i32.and": b"\x71",
    "i32.or": b"\x72", "i32.xor": b"\x73", "i32.shl": b"\x74", "i32.shr_s": b"\x75",
    "i64.load": b"\x29\x03", "f64.load": b"\x2b\x03", "i64.store": b"\x37\x03",
    "f64.store": b"\x39\x03", "memory.size": b"\x3f\x00", "memory.grow": b"\x40\x00",
    "i64.const": b"\x42", "f64.const": b"\x44", "i64.eqz": b"\x50", "i64.eq": b"\x51",
    "i64.ne": b"\x52", "i64.lt_s": b"\x53", "i64.gt_s": b"\x55", "i64.gt_u": b"\x56",
    "i64.le_s": b"\x57", "i64.ge_s": b"\x59", "f64.eq": b"\x61", "f64.lt": b"\x63",
    "f64.gt": b"\x64", "f64.le": b"\x65", "f64.ge": b"\x66", "i32.clz": b"\x67",
    "i64.add": b"\x7c", "i64.sub": b"\x7d", "i64.mul": b"\x7e", "i64.div_s": b"\x7f",
    "i64.div_u": b"\x80", "i64.rem_u": b"\x82", "i64.and": b"\x83", "i64.or": b"\x84",
    "i64.shl": b"\x86", "i64.shr_u": b"\x88", "f64.add": b"\xa0", "f64.sub": b"\xa1",
    "f64.mul": b"\xa2", "f64.div": b"\xa3", "i32.wrap_i64": b"\xa7", "i64.extend_i32_u": b"\xad",
    "i64.reinterpret_f64": b"\xbd", "f64.reinterpret_i64": b"\xbf",
}  # fmt: skip
_VALUES = {"i32": b"\x7f", "i64": b"\x7e", "f64": b"\x7c"}
_NO_RESULT, _FUNCTION_TYPE, _MUTABLE = b"\x40", b"\x60", b"\1"
_A_FUNCTION, _A_MEMORY, _NO_MAXIMUM, _ACTIVE = b"\0", b"\2", b"\0", b"\0"
_TYPES, _IMPORTS, _FUNCTIONS, _MEMORIES, _GLOBALS, _EXPORTS, _CODE, _DATA = 1, 2, 3, 5, 6, 7, 10, 11

# What the engines accept.
_LIMITS: Mapping[str, int] = {
    "functions": 1_000_000,
    "globals": 1_000_000,
    "data segments": 100_000,
    "parameters": 1_000,
    "locals": 50_000,
    "bytes of code": 7_654_321,
}


def encode(module: w.Module) -> Binary:
    """A module's bytes. Raises `TargetError` if it is larger than engines accept."""
    callees: list[w.Import | w.Function] = [*module.imports, *module.functions]
    _fit("the program", len(callees), "functions")
    _fit("the program", len(module.globals), "globals")
    _fit("the program", len(module.segments), "data segments")
    types: dict[bytes, int] = {}
    type_of = {each.name: _unsigned(types.setdefault(_type(each), len(types))) for each in callees}
    encoder = _Encoder(
        {each.name: _unsigned(index) for index, each in enumerate(callees)},
        {each.name: _unsigned(index) for index, each in enumerate(module.globals)},
    )
    imports = [
        _name(WASI) + _name(each.field) + _A_FUNCTION + type_of[each.name]
        for each in module.imports
    ]
    exports = [_name(name) + _A_MEMORY + _unsigned(0) for name in (MEMORY, FORMAT)] + [
        _name(each.export) + _A_FUNCTION + encoder.functions[each.name]
        for each in module.functions
        if each.export
    ]
    bodies = [encoder.function(each) for each in module.functions]
    segments = [_ACTIVE + _constant(each.address) + _sized(each.data) for each in module.segments]
    sections = {
        _TYPES: [*types],
        _IMPORTS: imports,
        _FUNCTIONS: [type_of[each.name] for each in module.functions],
        _MEMORIES: [_NO_MAXIMUM + _unsigned(module.pages)],
        _GLOBALS: [_VALUES["i32"] + _MUTABLE + _constant(each.initial) for each in module.globals],
        _EXPORTS: exports,
        _CODE: [body for body, _ in bodies],
        _DATA: segments,
    }
    encoded = {n: bytes([n]) + _sized(_vector(items)) for n, items in sections.items() if items}
    lines: dict[int, int] = {}
    following = len(encoded.get(_DATA, b""))
    for body, calls in reversed(bodies):
        lines |= {following + distance: line for distance, line in calls.items()}
        following += len(body)
    return sealed(b"".join(encoded.values()), lines)


class _Encoder:
    def __init__(self, functions: Mapping[str, bytes], words: Mapping[str, bytes]) -> None:
        self.functions, self.words = functions, words
        self.labels: dict[str, int] = {}  # the depth of the code inside each block, or 0 if closed
        self.lines: dict[int, int] = {}

    def function(self, function: w.Function) -> tuple[bytes, dict[int, int]]:
        """A function's encoded body, and the source line of each call in it.

        A call is known by its distance in bytes from the end of the body.
        """
        _fit(function.name, function.params + function.locals, "locals")
        runs = groupby(w.local_types(function)[function.params :])
        out = bytearray(_vector([_unsigned(len([*run])) + _VALUES[type] for type, run in runs]))
        self.lines = {}
        self.code(function.body, 0, out)
        out += _OPCODES["end"]
        _fit(function.name, function.params, "parameters")
        _fit(function.name, len(out), "bytes of code")
        return _sized(bytes(out)), {len(out) - at: line for at, line in self.lines.items()}

    def code(self, code: w.Code, depth: int, out: bytearray) -> None:
        for each in code:
            # Exact classes, most frequent first: this is the compiler's hottest loop.
            if type(each) is w.Local:
                out += _OPCODES[each.op] + _unsigned(each.index)
            elif type(each) is w.Const:
                out += _OPCODES["i32.const"] + _signed(each.value)
            elif type(each) is w.Op:
                out += _OPCODES[each.op]
            elif type(each) is w.Access:
                out += _OPCODES[each.op] + _unsigned(each.offset)
            elif type(each) is w.Global:
                out += _OPCODES[each.op] + self.words[each.name]
            elif type(each) is w.Call:
                if each.span and not each.name.startswith("rt:"):
                    self.lines[len(out)] = each.span.line
                out += _OPCODES["call"] + self.functions[each.name]
            elif type(each) is w.Br:
                out += _OPCODES[each.op] + self.label(each.label, depth)
            elif type(each) is w.BrTable:
                cases = _vector([self.label(label, depth) for label in each.labels])
                out += _OPCODES["br_table"] + cases + self.label(each.default, depth)
            elif type(each) is w.Block:
                out += _OPCODES[each.op]
                hidden, self.labels[each.label] = self.labels.get(each.label, 0), depth + 1
                self.code(each.body, depth + 1, out)
                self.labels[each.label] = hidden
                out += _OPCODES["end"]
            elif type(each) is w.If:
                out += _OPCODES["if"] + (_VALUES[each.result] if each.results else _NO_RESULT)
                self.code(each.then, depth + 1, out)
                if each.orelse:
                    out += _OPCODES["else"]
                    self.code(each.orelse, depth + 1, out)
                out += _OPCODES["end"]
            elif type(each) is w.Long:
                out += _OPCODES["i64.const"] + _signed(each.value)
            elif type(each) is w.Double:
                out += _OPCODES["f64.const"] + struct.pack("<d", each.value)

    def label(self, name: str, depth: int) -> bytes:
        """A branch says how many blocks lie between it and the one that it names."""
        if not self.labels.get(name):
            raise SchemaError(f"a branch to {name!r} lies outside that block")
        return _unsigned(depth - self.labels[name])


def _fit(owner: str, count: int, what: str) -> None:
    if count > _LIMITS[what]:
        raise TargetError(f"{owner} has {count:,} {what}; WebAssembly allows {_LIMITS[what]:,}")


def _type(function: w.Function | w.Import) -> bytes:
    params, results = ([_VALUES[type] for type in part] for part in w.signature(function))
    return _FUNCTION_TYPE + _vector(params) + _vector(results)


def _constant(value: int) -> bytes:
    return _OPCODES["i32.const"] + _signed(value) + _OPCODES["end"]


def _vector(items: Sequence[bytes]) -> bytes:
    return _unsigned(len(items)) + b"".join(items)


def _sized(data: bytes) -> bytes:
    return _unsigned(len(data)) + data


def _name(text: str) -> bytes:
    return _sized(text.encode())


def _unsigned(n: int) -> bytes:
    """LEB128: seven bits a byte, low bits first, with the top bit set on all but the last."""
    return n.to_bytes() if n < 0x80 else (n & 0x7F | 0x80).to_bytes() + _unsigned(n >> 7)


def _signed(n: int) -> bytes:
    if -0x40 <= n < 0x40:
        return (n & 0x7F).to_bytes()
    return (n & 0x7F | 0x80).to_bytes() + _signed(n >> 7)
