"""Statics."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NamedMemory, NoStatic


@transform(NamedMemory, NoStatic)
def desugar_static(program: s.Program) -> s.Program:
    """proc f() (static x; s)  =>  global x; proc f() s"""
    statics = [static.variable for static in program.walk(s.Static)]
    return _remove(program).replace(globals=(*program.globals, *statics))


@rule
def _remove(_: s.Static) -> s.Body:
    return ()
