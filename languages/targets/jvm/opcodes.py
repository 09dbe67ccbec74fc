"""Each instruction's opcode, its size, and what it does to the stack and to control."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from stagewise.languages.targets.jvm import instructions as j

LONGEST_METHOD = 0xFFFF  # bytes
LONG_JUMP = 8  # bytes, of a conditional jump around a `goto_w`


class Opcode(NamedTuple):
    byte: int
    growth: int  # of the operand stack; a member's descriptor adds to it


OPCODES: Mapping[str, Opcode] = {
    name: Opcode(byte, growth)
    for growth, names in {
        +1: {
            "aconst_null": 1, "iconst": 3, "bipush": 16, "sipush": 17, "ldc": 18, "ldc_w": 19,
            "i2l": 133,
            "iload": 21, "aload": 25, "iload_0": 26, "aload_0": 42, "dup": 89, "new": 187,
        },
        0: {
            "swap": 95, "ineg": 116, "iinc": 132, "goto": 167, "return": 177, "getstatic": 178,
            "putstatic": 179, "invokestatic": 184, "newarray": 188, "arraylength": 190,
            "instanceof": 193, "wide": 196, "goto_w": 200,
        },
        -1: {
            "iaload": 46, "aaload": 50, "baload": 51, "istore": 54, "astore": 58, "istore_0": 59,
            "astore_0": 75, "pop": 87, "iadd": 96, "isub": 100, "imul": 104, "idiv": 108,
            "irem": 112, "ishl": 120, "ishr": 122, "iand": 126, "ior": 128, "ixor": 130,
            "ifeq": 153, "ifne": 154, "iflt": 155, "ifge": 156, "ifgt": 157, "ifle": 158,
            "tableswitch": 170, "lookupswitch": 171, "ireturn": 172, "areturn": 176,
            "invokevirtual": 182, "invokespecial": 183, "athrow": 191,
        },
        -2: {
            "if_icmpeq": 159, "if_icmpne": 160, "if_icmplt": 161,
            "if_icmpge": 162, "if_icmpgt": 163, "if_icmple": 164,
        },
        -3: {"iastore": 79, "bastore": 84},
    }.items()
    for name, byte in names.items()
}  # fmt: skip

ARITHMETIC: Mapping[str, str] = {
    "+": "iadd", "-": "isub", "*": "imul", "/": "idiv", "%": "irem",
    "&": "iand", "|": "ior", "^": "ixor", "<<": "ishl", ">>": "ishr",
}  # fmt: skip
CONDITIONS: Mapping[str, str] = {
    "==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge",
}  # fmt: skip
RELATIONS: Mapping[str, str] = {suffix: relation for relation, suffix in CONDITIONS.items()}

_ENDINGS = frozenset(["goto", "goto_w", "return", "ireturn", "areturn", "athrow"])
_PARAMETER = re.compile(r"\[*(?:L[^;]*;|[A-Z])")


def arity(descriptor: str) -> int:
    return len(_PARAMETER.findall(descriptor, 0, descriptor.index(")")))


def local_count(method: j.Method) -> int:
    used = [each.index + 1 for each in method.walk(j.Local | j.Iinc)]
    return max([arity(method.descriptor), *used])


def falls_through(instruction: j.Instruction) -> bool:
    if type(instruction) is j.Op or type(instruction) is j.Jump:
        return instruction.op not in _ENDINGS
    return type(instruction) is not j.Select


def growth(instruction: j.Instruction) -> int:
    """How much higher it leaves the operand stack."""
    match instruction:
        case j.Op() | j.Local() | j.Jump() | j.Select() | j.Type():
            return OPCODES[instruction.op].growth
        case j.Push() | j.Ldc():
            return 1
        case j.Member("getstatic" | "putstatic" as op):
            return 1 if op == "getstatic" else -1
        case j.Member(op, _, descriptor):
            return OPCODES[op].growth - arity(descriptor) + (not descriptor.endswith(")V"))
    return 0


def size(instruction: j.Instruction, address: int = 0) -> int:
    """An instruction's size in bytes. A switch is padded to align it, most of all at address 0."""
    match instruction:
        case j.Op():
            return 1
        case j.Local():
            return 1 if instruction.index < 4 else 2 if instruction.index < 256 else 4
        case j.Push():
            value = instruction.value
            return 1 if -1 <= value <= 5 else 2 if -128 <= value < 128 else 3
        case j.Member() | j.Type():
            return 3
        case j.Jump():
            return 5 if instruction.op == "goto_w" else 3
        case j.Ldc():
            return 3 if instruction.wide else 2
        case j.Iinc(index, by):
            return 3 if index < 256 and -128 <= by < 128 else 6
        case j.Select(op, keys):
            table = 12 + 4 * len(keys) if op == "tableswitch" else 8 + 8 * len(keys)
            return 4 - address % 4 + table
        case j.NewArray():
            return 2
    return 0


def addresses(code: Sequence[j.Instruction]) -> list[int]:
    """The address of each instruction, and then the address of the end."""
    return list(accumulate(code, lambda at, each: at + size(each, at), initial=0))


def worst_addresses(code: Sequence[j.Instruction]) -> list[int]:
    """The same addresses, if every jump and every switch were as long as it can be."""
    sizes = [LONG_JUMP if type(each) is j.Jump else size(each) for each in code]
    return list(accumulate(sizes, initial=0))
