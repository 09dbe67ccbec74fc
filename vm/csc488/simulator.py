"""Running an image: the plain machine, and traces for the code that runs often."""

from collections import Counter

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.targets.csc488 import Assembled
from stagewise.languages.targets.csc488.instructions import STACK_LIMIT, Image
from stagewise.languages.targets.csc488.layout import misfit
from stagewise.languages.targets.csc488.machine import Machine
from stagewise.vm.csc488.traces import LONGEST, Trace, trace_from
from stagewise.vm.validity import require_valid

_HOT = 24  # jumps to an address before a trace from it pays for its compilation
_BATCH = 1 << 16  # instructions between two looks at the meter


@runner
def run(image: Image, console: Console, meter: Meter) -> int:
    """Run an image. A step is an instruction."""
    if len(image.words) >= STACK_LIMIT:
        raise misfit(f"the image has {len(image.words):,} words", None)
    require_valid(Assembled, image)
    machine = Machine(image, console, meter)
    traces: dict[int, Trace] = {}
    visits: Counter[int] = Counter()
    while not machine.halted:
        if machine.allowed is None and not machine.tracing:
            visits[machine.pc] += 1
            if visits[machine.pc] == _HOT:
                traces[machine.pc] = trace_from(machine)
            if machine.pc in traces and _follow(traces, machine):
                continue
        jumps = machine.counts["jumps"]
        while machine.counts["jumps"] == jumps and not machine.halted:
            machine.step()
    return machine.status()


def _follow(traces: dict[int, Trace], machine: Machine) -> bool:
    """Run traces for a while. False if the next instruction is one that they leave to `step`."""
    meter, pc, msp = machine.meter, machine.pc, machine.msp
    batch = _BATCH if meter.steps is None else min(_BATCH, meter.steps - meter.used - LONGEST)
    instructions = jumps = 0
    going = batch > 0
    while going and instructions < batch and pc in traces:
        pc, msp, executed, jumped, line, going = traces[pc](msp)
        instructions += executed
        jumps += jumped
        if line:
            machine.line = line
    machine.pc, machine.msp = pc, msp
    machine.counts["instructions"] += instructions
    machine.counts["jumps"] += jumps
    meter.spend(instructions)
    return going
