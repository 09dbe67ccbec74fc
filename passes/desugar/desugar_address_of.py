"""The address of a global."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import NoAddressOf, NoInitialise
from stagewise.passes.analyses.variables import addresses


@transform(NoInitialise, NoAddressOf)
def desugar_address_of(program: s.Program) -> s.Program:
    """@x  =>  the number of bytes in the globals before `x`"""
    return _number(program, addresses(program)) if program.contains(s.AddressOf) else program


@rule
def _number(e: s.AddressOf, address: dict[str, int]) -> s.Expr:
    return s.Const(address[e.name])
