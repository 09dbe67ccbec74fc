"""Linear: labelled statements over expression trees that hold no jump."""

from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.invariants import ENDS

Linear = Core.extend(
    "Linear",
    add=[s.Slot, s.Branch, s.JumpTable, s.TailCall],
    remove=[
        s.Var, s.Seq, s.Cond, s.CaseValue, s.ValueArm,
        s.If, s.Case, s.Arm, s.While, s.Labelled, s.Leave, s.Redo,
    ],
    invariants=ENDS,
)  # fmt: skip
