"""Running an SF4 image: the plain machine, and traces for the code that runs often."""

import sys
from collections import Counter

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.memory import MOST_DATA
from stagewise.languages.targets.sf4 import Assembled
from stagewise.languages.targets.sf4.instructions import Image
from stagewise.languages.targets.sf4.interpreter import Machine
from stagewise.languages.targets.sf4.layout import data_size
from stagewise.languages.targets.sf4.verifier import TOO_LARGE
from stagewise.vm.sf4.traces import Trace, trace_from
from stagewise.vm.validity import require_valid

_HOT = 16  # visits to an address before a trace from it pays for its compilation
_BATCH = 1 << 16  # instructions between two looks at the meter


@runner
def run(image: Image, console: Console, meter: Meter) -> int:
    """Run an image. A step is an instruction."""
    if data_size(image.program) > MOST_DATA:
        raise TargetError(TOO_LARGE)
    require_valid(Assembled, image)
    machine = Machine(image.program, console, meter)
    traces: dict[int, Trace] = {}
    visits: Counter[int] = Counter()
    while not machine.stopped:
        pc = machine.pc
        if pc not in traces:
            visits[pc] += 1
            if visits[pc] == _HOT and sys.byteorder == "little":  # traces use the host's longs
                traces[pc] = trace_from(machine)
        if pc not in traces or _follow(traces, machine):
            machine.step()
    return machine.registers[0]


def _follow(traces: dict[int, Trace], machine: Machine) -> bool:
    """Run traces for a while. True if the next instruction is one that they leave to `step`."""
    meter, pc, sp, depth = machine.meter, machine.pc, machine.sp, machine.depth
    batch = _BATCH if meter.steps is None else min(_BATCH, meter.steps - meter.used)
    instructions = jumps = accesses = 0
    stuck = False
    while not stuck and instructions <= batch and pc in traces:
        pc, grown, called, executed, jumped, accessed, stuck = traces[pc](sp, depth)
        sp += grown
        depth += called
        instructions += executed
        jumps += jumped
        accesses += accessed
    machine.pc, machine.sp, machine.depth = pc, sp, depth
    machine.counts["instructions"] += instructions
    machine.counts["jumps"] += jumps
    machine.counts["memory"] += accesses
    meter.spend(instructions)
    return stuck
