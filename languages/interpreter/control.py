"""Running a list of steps, and calling a procedure."""

from typing import Any

from stagewise.languages.interpreter.environment import Machine, Routine, Step
from stagewise.languages.outcome import TOO_DEEP, Trapped

DEEPEST = 20_000  # the most calls that may be nested
LOCAL_BYTES = 1 << 28  # in the arrays of all running calls
BATCH = 4096  # the meter is charged for this many steps at a time


def run(steps: list[Step], machine: Machine) -> None:
    index, end = 0, len(steps)
    while index < end:
        machine.fuel -= 1
        if machine.fuel < 0:
            refuel(machine)
        point = steps[index]()
        index = index + 1 if point is None else point.index


def refuel(machine: Machine) -> None:
    meter, taken = machine.meter, machine.granted - machine.fuel
    machine.fuel = machine.granted = 0
    meter.spend(taken)
    left = BATCH if meter.steps is None else meter.steps - meter.used
    machine.fuel = machine.granted = min(BATCH, left)


def call(routine: Routine, arguments: list[int], machine: Machine, line: int | None) -> int:
    """Call a routine, and give its result.

    A routine that ends in a tail call leaves `(callee, arguments)` in place of its result. The loop
    here then makes that call, so tail calls do not nest.
    """
    machine.depth += 1
    machine.deepest = max(machine.deepest, machine.depth)
    while True:
        outer, held = routine.frame, machine.local_bytes
        frame: list[Any] = [0] * routine.size
        routine.frame = frame
        for index, argument in zip(routine.params, arguments, strict=True):
            frame[index] = argument
        for index, size in routine.arrays:
            machine.local_bytes += size
            if machine.local_bytes <= LOCAL_BYTES:
                frame[index] = memoryview(bytearray(size))
        if machine.depth > DEEPEST or machine.local_bytes > LOCAL_BYTES:
            raise Trapped(TOO_DEEP, line)
        run(routine.steps, machine)
        routine.frame, machine.local_bytes = outer, held
        if type(frame[0]) is not tuple:
            machine.depth -= 1
            result: int = frame[0]
            return result
        routine, arguments = frame[0]
