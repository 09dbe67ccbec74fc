"""What makes stack code safe to run: it names only what exists, and its stack has one height
at each instruction. That height is 0 wherever control leaves or arrives, so one scan decides."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from stagewise import Node, graphs
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.targets.memory import MOST_DATA
from stagewise.languages.targets.quoting import spell_name
from stagewise.languages.targets.vm import instructions as i

MOST_SLOTS = 1 << 20

_LEAVING = i.JUMPS | {i.Label, i.TailCall, i.Return, i.Trap}


class Fault(NamedTuple):
    node: Node
    reason: str


class _Names(NamedTuple):
    scalars: frozenset[str]
    arrays: Mapping[str, i.Array]
    routines: Mapping[str, i.Routine]


def faults(program: i.StackProgram) -> Iterator[Fault]:
    arrays, routines = program.arrays, program.routines
    for declared in program.scalars, [a.name for a in arrays], [r.name for r in routines]:
        for name, times in Counter(declared).items():
            if times > 1:
                yield Fault(program, f"{spell_name(name)} is declared twice")
    if any(array.cells < 0 for array in arrays):
        yield Fault(program, "an array has a negative size")
    if not routines or routines[-1].parameters:
        yield Fault(program, "there is no main routine without parameters")
    if reason := too_large(program):
        yield Fault(program, reason)
    names = _Names(
        frozenset(program.scalars), {a.name: a for a in arrays}, {r.name: r for r in routines}
    )
    for routine in routines:
        for node, reason in _in_routine(routine, names):
            yield Fault(node, f"in {spell_name(routine.name)}, {reason}")


def too_large(program: i.StackProgram) -> str | None:
    if sum(array.width * array.cells for array in program.arrays) > MOST_DATA:
        return f"the arrays need more than the machine's {MOST_DATA >> 20} MB"
    if any(routine.slots > MOST_SLOTS for routine in program.routines):
        return f"a routine needs more than the machine's {MOST_SLOTS:,} slots"
    return None


def _in_routine(routine: i.Routine, names: _Names) -> Iterator[Fault]:
    code, heights, labels = routine.code, i.heights(routine), i.labels(routine)
    if not 0 <= routine.parameters <= routine.slots:
        yield Fault(routine, "the parameters do not fit the slots")
    if not code or type(code[-1]) not in i.ENDINGS:
        yield Fault(routine, "the code runs off its end")
    for address, instruction in enumerate(code):
        kind = type(instruction)
        reason = _wrong_operand(instruction, routine, names)
        if heights[address + 1] < i.effect(instruction)[1]:
            reason = "pops more than the stack holds"
        elif kind in _LEAVING:
            if heights[address + 1]:
                reason = "leaves values on the stack"
            if type(instruction) is i.Label and labels[instruction.name] != address:
                reason = "is a label that stands twice"
            for target in graphs.targets(instruction):
                arrival = target if type(target) is int else labels.get(target, -1)
                if not 0 <= arrival < len(code):
                    reason = "jumps outside its routine"
                elif heights[arrival]:
                    reason = "jumps into the middle of an expression"
        if reason:
            yield Fault(instruction, f"instruction {address} {reason}")


def _wrong_operand(instruction: i.Instruction, routine: i.Routine, names: _Names) -> str | None:
    match instruction:
        case i.Load() | i.Store():
            if not 0 <= instruction.slot < routine.slots:
                return f"uses slot {instruction.slot}, which does not exist"
        case i.Push():
            if not SMALLEST <= instruction.value <= LARGEST:
                return "pushes more than a word"
        case i.LoadGlobal(name) | i.StoreGlobal(name) if name not in names.scalars:
            return f"uses the global {spell_name(name)}, which does not exist"
        case i.LoadElement(name) | i.StoreElement(name) | i.Clear(name) if name not in names.arrays:
            return f"uses the array {spell_name(name)}, which does not exist"
        case i.LoadWord(name) | i.StoreWord(name):
            if name not in names.arrays or names.arrays[name].width != 1:
                return f"uses {spell_name(name)}, which is no array of bytes"
        case i.Clear(name, count) if not 0 <= count <= names.arrays[name].cells:
            return f"clears {count} cells, which {spell_name(name)} does not have"
        case i.Call(name, arguments) | i.TailCall(name, arguments):
            if name not in names.routines:
                return f"calls {spell_name(name)}, which does not exist"
            if arguments != names.routines[name].parameters:
                return f"calls {spell_name(name)} with the wrong number of arguments"
    return None
