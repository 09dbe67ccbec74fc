"""The variables of procedures that do not recurse become globals."""

from stagewise import transform
from stagewise.languages.flat import Flat
from stagewise.languages.syntax import Program
from stagewise.passes.flatten._stages import Saved


@transform(Saved, Flat)
def globalise_variables(program: Program) -> Program:
    """proc f() with x, a: s  =>  global x, a; proc f(): s"""
    moved = [each for owner in (program.main, *program.procedures) for each in owner.variables]
    return program.replace(
        globals=(*program.globals, *moved),
        procedures=tuple([procedure.replace(variables=()) for procedure in program.procedures]),
        main=program.main.replace(variables=()),
    )
