"""Running an SF4 image: the plain machine, and traces for the code that runs often."""

import sys

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.memory import MOST_DATA
from stagewise.languages.targets.sf4 import Assembled
from stagewise.languages.targets.sf4.instructions import Image
from stagewise.languages.targets.sf4.interpreter import Machine
from stagewise.languages.targets.sf4.layout import data_size
from stagewise.languages.targets.sf4.verifier import TOO_LARGE
from stagewise.vm.sf4.traces import SF4Tracer
from stagewise.vm.tracing import Traces
from stagewise.vm.validity import require_valid


@runner
def run(image: Image, console: Console, meter: Meter) -> int:
    """Run an image. A step is an instruction."""
    if data_size(image.program) > MOST_DATA:
        raise TargetError(TOO_LARGE)
    require_valid(Assembled, image)
    machine = Machine(image.program, console, meter)
    traces = Traces(machine, SF4Tracer)
    while not machine.stopped:
        if sys.byteorder != "little" or not traces.run():  # traces need SF4's byte order
            machine.step()
    return machine.registers[0]
