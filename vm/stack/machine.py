"""Running bytecode: the runtime that the translated functions call."""

from bisect import bisect_right
from collections.abc import Callable
from types import CellType
from typing import Any

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.operators import quotient, remainder
from stagewise.languages.outcome import TargetError, Trapped
from stagewise.languages.targets.memory import WORD, clear
from stagewise.languages.targets.vm import Assembled
from stagewise.languages.targets.vm.instructions import Bytecode, StackProgram
from stagewise.languages.targets.vm.storage import ROOM, allocate
from stagewise.languages.targets.vm.verifier import too_large
from stagewise.vm.fuel import Fuel, compiled
from stagewise.vm.stack import functions
from stagewise.vm.stack.plan import Layout, Plan
from stagewise.vm.validity import require_valid

Function = Callable[..., Any]

_CHARACTERS = tuple(bytes([byte]) for byte in range(256))


@runner
def run(bytecode: Bytecode, console: Console, meter: Meter) -> int:
    """Run bytecode. A step is an instruction."""
    return _Machine(verified(bytecode), console, meter).run()


def verified(bytecode: Bytecode) -> StackProgram:
    if reason := too_large(bytecode.program):
        raise TargetError(reason)
    require_valid(Assembled, bytecode)
    return bytecode.program


class _Machine:
    def __init__(self, program: StackProgram, console: Console, meter: Meter) -> None:
        self._meter, self._layout = meter, Layout(program)
        self._plans = list(self._layout.plans.values())
        meter.counts = {"instructions": 0, "jumps": 0}
        self._fuel, self._jumps = Fuel(meter), CellType(0)
        self._names: dict[str, Any] = {
            "__builtins__": {"int": int},
            **{f"f{plan.number}": None for plan in self._plans},
            **{f"a{n}": cells for n, cells in enumerate(allocate(program.arrays).values())},
            "scalars": [0] * len(program.scalars),
            "constants": self._layout.constants,
            "characters": _CHARACTERS,
            "link": self._link,
            "refuel": self._refuel,
            "Trapped": Trapped,
            "quotient": quotient,
            "remainder": remainder,
            "pack": WORD.pack_into,
            "unpack": WORD.unpack_from,
            "clear": clear,
            "write": console.write,
            "read_number": console.read_number,
            "read_byte": console.read_byte,
        }

    def run(self) -> int:
        main = self._plans[-1]
        try:
            function = self._link(main.number)
            result = function(ROOM, []) if main.divided else function(ROOM)
            while not isinstance(result, int):
                result = result(ROOM)
        except Trapped as trapped:
            self._refuel()
            raise trapped.with_traceback(None) from None  # a traceback keeps every frame alive
        self._refuel()
        return result

    def _refuel(self) -> None:
        self._meter.counts["jumps"] += self._jumps.cell_contents
        self._jumps.cell_contents = 0
        self._fuel.refill()

    def _link(self, number: int) -> Function:
        plan = self._plans[number]
        if plan.divided:
            function = self._divided(plan)
        else:
            function = self._compile(functions.whole(self._layout, plan))
        self._names[f"f{number}"] = function
        return function

    def _divided(self, plan: Plan) -> Function:
        cuts, pieces = plan.cuts, dict[int, Function]()
        others = plan.routine.slots - plan.routine.parameters + 1  # the last is for the result

        def function(room: int, slots: list[Any]) -> Any:
            room, pc = room - plan.frame_size, 0
            slots += [0] * others
            while pc >= 0:
                index = bisect_right(cuts, pc)
                if index not in pieces:
                    addresses = range(cuts[index - 1], cuts[index])
                    pieces[index] = self._compile(functions.piece(self._layout, plan, addresses))
                pc = pieces[index](room, slots, pc)
            return slots[-1]

        return function

    def _compile(self, definition: list[str]) -> Function:
        return compiled(definition, self._names, fuel=self._fuel.cell, jumps=self._jumps)
