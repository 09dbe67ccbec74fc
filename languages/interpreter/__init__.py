"""The definition of every stage from Surface to Flat. It calls no pass.

Each node becomes a Python closure once, and then the closures run.
"""

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.interpreter import choices, formats, loops  # noqa: F401  (their rules)
from stagewise.languages.interpreter.control import call
from stagewise.languages.interpreter.declarations import load
from stagewise.languages.syntax import Program


@runner
def interpret(program: Program, console: Console, meter: Meter) -> int:
    """Run a program.

    A simple statement, a test or a jump counts as one step. Clearing an array or printing a text
    counts as more, in proportion to its size.
    """
    main, machine = load(program, console, meter)
    try:
        return call(main, [], machine, None)
    finally:
        meter.used += machine.granted - machine.fuel
        meter.counts["depth"] = machine.deepest
