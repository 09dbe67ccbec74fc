"""How code that was translated to Python counts its instructions.

A call of the meter for each instruction would be slow. So the code subtracts from a cell, which is
as fast as a local variable, and asks for more fuel when the cell runs out.
"""

from collections.abc import Callable
from types import CellType, CodeType, FunctionType
from typing import Any

from stagewise import Meter

BATCH = 1 << 16  # instructions between two looks at the meter


class Fuel:
    def __init__(self, meter: Meter) -> None:
        self.cell, self._meter, self._granted = CellType(0), meter, 0
        meter.counts["instructions"] = 0

    def refill(self) -> None:
        """Charge the meter for the fuel that was used, and grant the next batch."""
        meter, spent = self._meter, self._granted - self.cell.cell_contents
        meter.counts["instructions"] += spent
        meter.spend(spent)
        self._granted = BATCH if meter.steps is None else min(BATCH, meter.steps - meter.used)
        self.cell.cell_contents = self._granted


def compiled(definition: list[str], names: dict[str, Any], **cells: CellType) -> Callable[..., Any]:
    """The function that these lines define, with `names` as its globals, sharing the `cells`.

    `outer` never runs. It is there so that Python compiles the cells as free variables.
    """
    text = "\n ".join([f"def outer({', '.join(cells)}):", *definition])
    code = _inner(_inner(compile(text, "<bytecode>", "exec")))
    return FunctionType(code, names, closure=tuple(cells[name] for name in code.co_freevars))


def _inner(code: CodeType) -> CodeType:
    return next(each for each in code.co_consts if isinstance(each, CodeType))
