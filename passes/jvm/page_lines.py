"""A class file's line numbers have 16 bits, and a program may be longer than that."""

from stagewise import rewrite
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.lines import PAGE, SET_PAGE, trap_line
from stagewise.passes.jvm._stages import FewParameters


@rewrite(FewParameters, FewParameters)
def page_lines(instruction: j.Op | j.Member) -> j.Instruction | j.Code:
    """idiv, on line 70,000  =>  push 2; putstatic linePage; idiv"""
    if page := trap_line(instruction) // PAGE:
        return j.push(page), SET_PAGE, instruction
    return instruction
