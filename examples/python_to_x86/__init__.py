"""The first compiler of a nanopass course: a subset of Python to x86-64."""

from .assembly import assembly, run_natively
from .assign_homes import assign_homes
from .explicate_control import explicate_control
from .patch_instructions import patch_instructions
from .reader import read
from .remove_complex_operands import remove_complex_operands
from .select_instructions import select_instructions
from .shrink import shrink
from .uniquify import uniquify

pipeline = (
    shrink
    >> uniquify
    >> remove_complex_operands
    >> explicate_control
    >> select_instructions
    >> assign_homes
    >> patch_instructions
)

__all__ = ["assembly", "pipeline", "read", "run_natively"]
