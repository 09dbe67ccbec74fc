"""What is declared, in a program where each name means one thing."""

from itertools import accumulate

from stagewise.languages.syntax import Program, Variable, size_in_bytes


def declared(program: Program) -> dict[str, Variable]:
    return {variable.name: variable for variable in program.walk(Variable)}


def addresses(program: Program) -> dict[str, int]:
    """The byte address of each global."""
    starts = accumulate(map(size_in_bytes, program.globals), initial=0)
    return {variable.name: start for variable, start in zip(program.globals, starts, strict=False)}
