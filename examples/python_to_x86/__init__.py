"""The first compiler of a nanopass course: a subset of Python to x86-64."""

from stagewise import Compiler
from stagewise.tools import Format, Target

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

formats = [Format(".s", assembly, assembly=True)]

compiler = Compiler(
    "python",
    pipeline,
    read=read,
    suffixes=[".txt"],
    targets={
        "simulator": Target(formats=formats),
        "native": Target(formats=formats, execute=run_natively, counts=[], steps=None),
    },
    read_input=lambda text: map(int, text.split()),
    generate_input=lambda random: " ".join(str(random.randint(-9, 9)) for _ in range(5)),
    show_result=lambda numbers: "\n".join(map(str, numbers)),
)

__all__ = ["assembly", "compiler", "pipeline", "read", "run_natively"]
