"""The format of a class file."""

from struct import error as Unpackable
from struct import pack

from stagewise import SourceError
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.lines import line_table
from stagewise.languages.targets.jvm.naming import UNNAMED, utf8_entry
from stagewise.languages.targets.jvm.opcodes import LONGEST_METHOD, OPCODES, addresses, size

VERSION = 49  # the last whose verifier infers types, and so needs no StackMapTable
PUBLIC, STATIC, FINAL, SUPER = 0x01, 0x08, 0x10, 0x20
INTEGER, CLASS, STRING, FIELD, METHOD, NAME_AND_TYPE = 3, 7, 8, 9, 10, 12
ELEMENTS = {"byte": 8, "int": 10}


class Pool:
    """The constant pool. Each method gives the number of an entry, which it adds if need be."""

    def __init__(self, near: list[int | str]) -> None:
        """`near` has the constants that `ldc` loads, whose numbers must fit in one byte.

        They follow entry 1, the class's name, which is where `save` expects to find it.
        """
        self.entries = [utf8_entry(UNNAMED), *[b""] * len(near)]
        self._numbers: dict[bytes, int] = {}
        for number, value in enumerate(near, 2):
            self.entries[number - 1] = entry = self._constant(value)
            self._numbers[entry] = number

    def text(self, text: str) -> int:
        return self._add(utf8_entry(text))

    def constant(self, value: int | str) -> int:
        return self._add(self._constant(value))

    def type(self, name: str) -> int:
        return self._add(pack(">BH", CLASS, 1 if name == j.THIS else self.text(name)))

    def member(self, member: j.Member) -> int:
        signature = pack(
            ">BHH", NAME_AND_TYPE, self.text(member.name), self.text(member.descriptor)
        )
        tag = METHOD if member.op.startswith("invoke") else FIELD
        return self._add(pack(">BHH", tag, self.type(member.owner), self._add(signature)))

    def _constant(self, value: int | str) -> bytes:
        if isinstance(value, int):
            return pack(">Bi", INTEGER, value)
        return pack(">BH", STRING, self.text(value))

    def _add(self, entry: bytes) -> int:
        if entry not in self._numbers:
            self.entries.append(entry)
            self._numbers[entry] = len(self.entries)
            if len(self.entries) >= 0xFFFF:
                raise TargetError(
                    "the program has too many names, strings and large numbers for the JVM: "
                    "the constant pool of a class holds 65,534 entries"
                )
        return self._numbers[entry]


def class_file(program: j.Class) -> bytes:
    """The bytes of a class whose labels are resolved."""
    constants = list(program.walk(j.Ldc))
    for each in constants:
        if isinstance(each.value, int) and not SMALLEST <= each.value <= LARGEST:
            raise SourceError("this number does not fit in 32 bits", each)
    pool = Pool(list(dict.fromkeys([each.value for each in constants if not each.wide])))
    types = pool.type(j.THIS), pool.type(j.SUPERCLASS), 1, pool.type(j.INTERFACE)
    body = [
        pack(">5H", PUBLIC | SUPER, *types),
        _table([_field(field, pool) for field in program.fields]),
        _table([_method(method, pool) for method in program.methods]),
        _table([]),
    ]
    header = pack(">I3H", 0xCAFEBABE, 0, VERSION, len(pool.entries) + 1)
    return b"".join([header, *pool.entries, *body])


def _table(items: list[bytes]) -> bytes:
    return pack(">H", len(items)) + b"".join(items)


def _attribute(name: str, data: bytes, pool: Pool) -> bytes:
    return pack(">HI", pool.text(name), len(data)) + data


def _field(field: j.Field, pool: Pool) -> bytes:
    flags = STATIC | FINAL * field.final
    return pack(">3H", flags, pool.text(field.name), pool.text(field.descriptor)) + _table([])


def _method(method: j.Method, pool: Pool) -> bytes:
    at = addresses(method.code)
    if at[-1] > LONGEST_METHOD:
        raise TargetError(
            f"the method {method.name} takes {at[-1]:,} bytes even when split, "
            f"and the JVM allows {LONGEST_METHOD:,}"
        )
    lines = [pack(">HH", at[position], line) for position, line in line_table(method.code)]
    code = [
        _sizes(method, at[-1]),
        *[_fitted(each, address, pool) for each, address in zip(method.code, at, strict=False)],
        _table([]),  # of exception handlers
        _table([_attribute("LineNumberTable", _table(lines), pool)] if lines else []),
    ]
    flags = PUBLIC | STATIC * method.static
    head = pack(">3H", flags, pool.text(method.name), pool.text(method.descriptor))
    return head + _table([_attribute("Code", b"".join(code), pool)])


def _sizes(method: j.Method, length: int) -> bytes:
    try:
        return pack(">HHI", method.max_stack, method.max_locals, length)
    except Unpackable:
        raise SourceError("a method has from 0 to 65,535 locals and stack words", method) from None


def _fitted(instruction: j.Instruction, address: int, pool: Pool) -> bytes:
    """An instruction's bytes, or an error if an operand is too large, as in an edited dump."""
    try:
        return _encoded(instruction, address, pool)
    except Unpackable:
        raise SourceError("this instruction has no room for its operand", instruction) from None


def _encoded(instruction: j.Instruction, address: int, pool: Pool) -> bytes:
    match instruction, size(instruction):
        case j.Op(op), _:
            return _op(op)
        case j.Local(op, index), 1:
            return bytes([OPCODES[f"{op}_0"].byte + index])
        case j.Local(op, index), 2:
            return _op(op, "B", index)
        case j.Local(op, index), _:
            return _op("wide") + _op(op, "H", index)
        case j.Push(value), 1:
            return bytes([OPCODES["iconst"].byte + value])
        case j.Push(value), length:
            return _op("bipush", "b", value) if length == 2 else _op("sipush", "h", value)
        case j.Member(op) as member, _:
            return _op(op, "H", pool.member(member))
        case j.Jump(op, target), length:
            return _op(op, "h" if length == 3 else "i", int(target) - address)
        case j.Ldc(value, wide), _:
            number = pool.constant(value)
            return _op("ldc_w", "H", number) if wide else _op("ldc", "B", number)
        case j.Iinc(index, by), 3:
            return _op("iinc", "Bb", index, by)
        case j.Iinc(index, by), _:
            return _op("wide") + _op("iinc", "Hh", index, by)
        case j.Type(op, name), _:
            return _op(op, "H", pool.type(name))
        case j.NewArray(element), _:
            return _op("newarray", "B", ELEMENTS[element])
        case j.Select(op, keys, targets, default), _:
            offsets = [int(target) - address for target in targets]
            pairs = [word for pair in zip(keys, offsets, strict=True) for word in pair]
            words = [keys[0], keys[-1], *offsets] if op == "tableswitch" else [len(keys), *pairs]
            return _op(op, f"{3 - address % 4}x{1 + len(words)}i", int(default) - address, *words)
    raise ValueError(f"{instruction!r} has no place in resolved code")


def _op(name: str, layout: str = "", *operands: int) -> bytes:
    return pack(f">B{layout}", OPCODES[name].byte, *operands)
