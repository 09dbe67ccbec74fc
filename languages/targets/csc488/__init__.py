"""The stages of the CSC488 machine: frames, code with macros, code without, and words."""

from stagewise import Language
from stagewise.languages import syntax as s
from stagewise.languages.invariants import ENDS, LABELS
from stagewise.languages.targets.csc488 import frames as f
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.frame_interpreter import interpret_frames
from stagewise.languages.targets.csc488.interpreter import interpret
from stagewise.languages.targets.csc488.verifier import faults, is_loadable

Framed = Language(
    "Framed",
    entry=f.FramedProgram,
    productions=[
        f.FramedProgram, f.Routine, f.Cell, f.ClearCells,
        s.Const, s.Unary, s.Binary, s.Not, s.Checked, s.Call, s.ReadNumber,
        s.Assign, s.Eval, s.PrintNumber, s.PrintByte, s.PrintText,
        s.Label, s.Goto, s.Branch, s.JumpTable, s.Return, s.TailCall, s.Trap,
    ],
    invariants={**LABELS, **ENDS},
    interpreter=interpret_frames,
    notation="stagewise.languages.targets.csc488.notation:FRAMES",
)  # fmt: skip

MacroCode = Language(
    "MacroCode",
    entry=i.Assembly,
    productions=[i.Assembly, i.Label, i.Op, i.Data, *i.MACROS],
    invariants={"each operand fits its instruction, and each label is defined once": faults},
    interpreter=interpret,
    notation="stagewise.languages.targets.csc488.notation:ASSEMBLY",
)

PlainCode = MacroCode.extend("PlainCode", remove=i.MACROS)

Assembled = Language(
    "CSC488Image",
    entry=i.Image,
    productions=[i.Image],
    invariants={"the words have 16 bits, and fit in memory": is_loadable},
    notation="stagewise.languages.targets.csc488.notation:WORDS",
)
