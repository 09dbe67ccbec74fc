"""Labels to addresses."""

from collections.abc import Mapping

from stagewise import rule, transform
from stagewise.languages.targets.vm import Assembled, StackCode
from stagewise.languages.targets.vm import instructions as i


@transform(StackCode, Assembled)
def assemble(program: i.StackProgram) -> i.Bytecode:
    """L: push 1; jump L  =>  push 1; jump 0

    A label stands for the address of the instruction after it.
    """
    return i.Bytecode(_without_labels(program))


@rule
def _without_labels(routine: i.Routine) -> i.Routine:
    code: list[i.Instruction] = []
    addresses: dict[i.Target, int] = {}
    for instruction in routine.code:
        if type(instruction) is i.Label:
            addresses[instruction.name] = len(code)
        else:
            code.append(instruction)
    return routine.replace(code=_resolve(tuple(code), addresses))


@rule
def _resolve(
    jump: i.Jump | i.JumpIf | i.JumpTable, addresses: Mapping[i.Target, int]
) -> i.Instruction:
    if isinstance(jump, i.JumpTable):
        cases = [(constant, addresses[label]) for constant, label in jump.cases]
        return i.JumpTable(tuple(cases), addresses[jump.default])
    return jump.replace(target=addresses[jump.target])
