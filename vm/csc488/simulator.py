"""Running an image: the plain machine, and traces for the code that runs often."""

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.targets.csc488 import Assembled
from stagewise.languages.targets.csc488.instructions import STACK_LIMIT, Image
from stagewise.languages.targets.csc488.layout import misfit
from stagewise.languages.targets.csc488.machine import Machine
from stagewise.vm.csc488.traces import CSC488Tracer
from stagewise.vm.tracing import Traces
from stagewise.vm.validity import require_valid


@runner
def run(image: Image, console: Console, meter: Meter) -> int:
    """Run an image. A step is an instruction."""
    if len(image.words) >= STACK_LIMIT:
        raise misfit(f"the image has {len(image.words):,} words", None)
    require_valid(Assembled, image)
    machine = Machine(image, console, meter)
    traces = Traces(machine, CSC488Tracer)
    while not machine.halted:
        if machine.allowed is not None or machine.tracing or not traces.run():
            machine.step()
    return machine.status()
