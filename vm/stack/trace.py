"""Running bytecode one instruction at a time, and showing each."""

from collections.abc import Callable

from stagewise import Meter
from stagewise.languages.console import Console, Runner, runner
from stagewise.languages.targets.quoting import spell_name
from stagewise.languages.targets.vm.instructions import Bytecode
from stagewise.languages.targets.vm.interpreter import Frame, Machine
from stagewise.languages.targets.vm.listing import spell
from stagewise.vm.stack.machine import verified

_MOST_SHOWN = 32


def traced(write_line: Callable[[str], None]) -> Runner:
    """A machine that writes a line before each instruction, with the stack and slots it finds."""

    @runner
    def run(bytecode: Bytecode, console: Console, meter: Meter) -> int:
        def show(frame: Frame) -> None:
            console.flush()  # so that output stands after the instruction that wrote it
            write_line(_describe(frame))

        return Machine(verified(bytecode), console).run(meter, show)

    return run


def _describe(frame: Frame) -> str:
    stack = ["..."] * (len(frame.stack) > _MOST_SHOWN) + [*map(str, frame.stack[-_MOST_SHOWN:])]
    slots = [*map(str, frame.slots[:_MOST_SHOWN])] + ["..."] * (len(frame.slots) > _MOST_SHOWN)
    place = f"{spell_name(frame.routine.name)} {frame.address:4}"
    instruction = spell(frame.routine.code[frame.address])
    return f"{place}  {instruction:20} stack [{' '.join(stack)}]  slots [{' '.join(slots)}]"
