"""Private variables get their places in the frame."""

from stagewise import rule, transform
from stagewise.languages.caseless import Caseless
from stagewise.languages.slotted import Slotted
from stagewise.languages.syntax import Procedure, Program, Slot, Var


@transform(Caseless, Slotted)
def assign_slots(program: Program) -> Program:
    """f(a): y = x + a  =>  f(a): y@1 = x@2 + a@0

    Parameters come first, and then the other variables in order of first appearance.
    """
    return _frame(program)


@rule
def _frame(procedure: Procedure) -> Procedure:
    return _slot(procedure, {param.name: index for index, param in enumerate(procedure.params)})


@rule
def _slot(variable: Var, slots: dict[str, int]) -> Slot:
    return Slot(slots.setdefault(variable.name, len(slots)), name=variable.name)
