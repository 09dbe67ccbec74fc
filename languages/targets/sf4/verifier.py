"""What makes assembly well formed."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from stagewise import Node
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.targets.memory import MOST_DATA
from stagewise.languages.targets.quoting import spell_name
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.layout import DATA, placed, size


class Role(NamedTuple):
    description: str
    kinds: frozenset[type[i.Operand]]


_PLACE = Role("a destination", frozenset({i.Register, i.Direct, i.Indirect, i.Stacked, i.Popped}))
_SOURCE = Role("a source", _PLACE.kinds | {i.Immediate})
_TARGET = Role("a label or a register", frozenset({i.Direct, i.Register}))
_COUNT = Role("a count such as %1", frozenset({i.Immediate}))

SIZED: Mapping[i.Op, tuple[Role, ...]] = {
    "push": (_SOURCE,),
    "pop": (_PLACE,),
    "copy": (_SOURCE, _PLACE),
    "comp": (_SOURCE, _SOURCE),
    "discard": (_COUNT,),
    **dict.fromkeys(i.ARITHMETIC, (_SOURCE, _PLACE)),
}
UNSIZED: Mapping[i.Op, tuple[Role, ...]] = {
    **dict.fromkeys(i.JUMPS, (_TARGET,)),
    "call": (_TARGET,),
    "return": (_COUNT,),
    "stop": (),
}
TOO_LARGE = f"the data need more than the machine's {MOST_DATA >> 20} MB"


def faults(program: i.Assembly) -> Iterator[tuple[Node, str]]:
    """Each wrong instruction, label or datum, with the reason."""
    labels: set[str] = set()
    for label in program.walk(i.Label):
        if label.name in labels or label.name in i.LIBRARY:
            yield label, f"the label {spell_name(label.name)} is already defined"
        labels.add(label.name)
    for item, address in placed(program):
        if type(item) is i.Space and item.size < 0:
            yield item, "a size cannot be negative"
        if address + size(item) > DATA + MOST_DATA:
            yield item, TOO_LARGE
        for value in item.values if type(item) is i.Longs else ():
            if reason := _wrong_number(value, labels):
                yield item, reason
    for each in program.code:
        if type(each) is i.Instruction and (reason := _wrong_instruction(each, labels)):
            yield each, reason


def _wrong_instruction(instruction: i.Instruction, labels: Collection[str]) -> str | None:
    op, operands = instruction.op, instruction.operands
    roles = (SIZED if instruction.size else UNSIZED).get(op)
    if roles is None:
        return f"there is no instruction {op}{instruction.size}"
    if len(operands) != len(roles):
        wanted = " and ".join([role.description for role in roles]) or "no operand"
        return f"{op}{instruction.size} takes {wanted}"
    for operand, role in zip(operands, roles, strict=True):
        if type(operand) not in role.kinds or (role is _COUNT and not _is_count(operand)):
            return f"{op}{instruction.size} needs {role.description} there"
        if op == "call" and type(operand) is i.Direct and operand.address in i.LIBRARY:
            return None
        if reason := _wrong_operand(operand, labels):
            return reason
    return None


def _is_count(operand: i.Operand) -> bool:
    return type(operand) is i.Immediate and type(operand.value) is int and operand.value >= 0


def _wrong_operand(operand: i.Operand, labels: Collection[str]) -> str | None:
    match operand:
        case i.Register(register) | i.Indirect(register) if not 0 <= register < i.REGISTERS:
            return f"the registers are r0 to r{i.REGISTERS - 1}"
        case i.Immediate(n) | i.Stacked(n) | i.Direct(n) | i.Indirect(_, n):
            return _wrong_number(n, labels)
    return None


def _wrong_number(number: i.Number, labels: Collection[str]) -> str | None:
    if isinstance(number, int):
        return None if SMALLEST <= number <= LARGEST else f"{number} does not fit a long"
    if number in labels:
        return None
    if number in i.LIBRARY:
        return f"{number} can only be called"
    return f"there is no label {spell_name(number)}{suggestion(number, [*labels, *i.LIBRARY])}"
