from stagewise import rule, transform

from .stages import Homes, Instructions
from .syntax import Code, Stack, Var


@transform(Instructions, Homes)
def assign_homes(code: Code) -> Code:
    """x  =>  -8(%rbp), in order of first appearance"""
    return home(code, {})


@rule
def home(e: Var, offsets: dict[str, int]) -> Stack:
    return Stack(offsets.setdefault(e.name, -8 * (len(offsets) + 1)))
