"""The productions that the stages from Surface to Linear share.

Every expression is a 32-bit integer, and operands are evaluated left to right. Every tuple of
statements is a scope for the declarations directly in it. The empty tuple is `skip`.
"""

# ruff: noqa: F403, F405

from stagewise.languages.syntax.expressions import *
from stagewise.languages.syntax.programs import *
from stagewise.languages.syntax.statements import *

__all__ = [
    "FALSE", "OPEN_BOUNDS", "TRUE", "Abs", "AddressOf", "And", "Arm", "Assign", "Binary", "Block",
    "Body", "Branch", "Break", "Call", "Case", "CaseLabel", "CaseValue", "Cell", "Checked", "Clear",
    "Comma", "Cond", "Const", "Continue", "Conversion", "Declare", "Define", "Deref", "DoOd",
    "DoWhile", "Element", "Eval", "Exit", "Expr", "Extern", "For", "ForTo", "ForUpto", "Formatted",
    "Forward", "Goto", "Guard", "If", "Increment", "Index", "Initialise", "JumpTable", "Label",
    "Labelled", "Leave", "Loop", "Not", "Or", "Place", "PrintByte", "PrintNumber", "PrintText",
    "Printf", "Procedure", "Program", "PutChar", "ReadByte", "ReadNumber", "Redo", "Repeat",
    "Return", "Row", "Scanf", "Select", "Seq", "Shared", "Slot", "Static", "Stmt", "Store",
    "Strict", "Switch", "TailCall", "Times", "Trap", "Unary", "Update", "ValueArm", "Var",
    "Variable", "While", "Word", "main_program",
]  # fmt: skip
