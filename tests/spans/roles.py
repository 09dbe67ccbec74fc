"""Which nodes of any stage are jumps, labels and returns, and which lines may make each."""

import re

from stagewise.languages import syntax as s
from stagewise.languages.targets.csc488 import instructions as csc488
from stagewise.languages.targets.csc488.frames import Routine
from stagewise.languages.targets.jvm import instructions as jvm
from stagewise.languages.targets.sf4 import instructions as sf4
from stagewise.languages.targets.vm import instructions as vm
from stagewise.languages.targets.wasm import instructions as wasm
from stagewise.languages.targets.wasm.structured import BlockTo, LoopFrom

PROCEDURES = s.Procedure, Routine, vm.Routine, wasm.Function, jvm.Method

HEAD = r"^(int|void) \w+\(.*\{|^ *(proc|func) |^// The main|^\{"
LOOP = r"\b(while|for|do|loop|repeat|until|times)\b"
CHOICE = r"\b(if|switch|case .* of|select|when)\b|^ *n [=>] \d:$"
JUMP = r"\b(break|continue|goto|leave|redo|exit)\b"
RETURN = r"\b(return|result)\b"
LABEL = r"^ *(case \d|\w+):( begin)?$"
# A subscript is checked, and a call may be inlined, or be a jump that comes back to a label.
HIDDEN = r"\w\[|\b(?!printf|readnumb)\w+\(.*\)[^{]*$(?<!begin)"
# Entering these takes a call of `main`, and a test that the stack of arrays has room.
PROLOGUE = r"^int main|^void count"

MAKERS = {
    "jump": [LOOP, CHOICE, JUMP, RETURN, LABEL, HIDDEN, PROLOGUE],
    "label": [LOOP, CHOICE, LABEL, HIDDEN, HEAD],
    "return": [RETURN, HEAD],
}


def is_a(text, *patterns):
    return any(re.search(pattern, text) for pattern in patterns)


def role(node):
    match node:
        case sf4.Label(name) if name.startswith("text"):  # of data
            return None
        case s.Label() | s.Labelled() | BlockTo() | LoopFrom() | wasm.Block():
            return "label"
        case vm.Label() | sf4.Label() | csc488.Label() | jvm.Mark():
            return "label"
        case s.Goto() | s.Leave() | s.Redo() | s.Branch() | s.JumpTable():
            return "jump"
        case vm.Jump() | vm.JumpIf() | vm.JumpTable() | wasm.Br() | wasm.BrTable():
            return "jump"
        case jvm.Jump() | jvm.Select() | csc488.Jmp() | csc488.BFalse():
            return "jump"
        case sf4.Instruction(op) if op in sf4.JUMPS:
            return "jump"
        case s.Return() | vm.Return() | wasm.Op("return") | jvm.Op("return" | "ireturn"):
            return "return"
        case sf4.Instruction("return") | csc488.Op("HALT") | csc488.RestoreContext():
            return "return"
    return None
