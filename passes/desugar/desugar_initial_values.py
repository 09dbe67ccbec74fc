"""Every global starts at 0."""

from stagewise import transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoStatic, Zeroed


@transform(NoStatic, Zeroed)
def desugar_initial_values(program: s.Program) -> s.Program:
    """global x = 5; s  =>  global x; x := 5; s"""
    stores = [
        s.Assign(_cell(variable, position), s.Const(value), span=variable.span)
        for variable in program.globals
        for position, value in variable.initial
        if value != 0
    ]
    return program.replace(
        globals=tuple([variable.replace(initial=()) for variable in program.globals]),
        main=program.main.replace(body=(*stores, *program.main.body)),
    )


def _cell(variable: s.Variable, position: int) -> s.Place:
    name = variable.name
    return s.Element(name, s.Const(position)) if variable.bounds else s.Shared(name)
