"""The checks that a reader makes, for a tree that no reader made, such as an edited dump."""

from itertools import chain

from stagewise import SourceError
from stagewise.languages import syntax as s
from stagewise.languages.invariants import out_of_range
from stagewise.languages.names import Faults, Names
from stagewise.languages.sources.limits import DATA_BYTES, WIDEST


def check_references(program: s.Program) -> None:
    """Raise `SourceError` for a number out of range, an undeclared name or a missing operand."""
    variables = [*program.walk(s.Variable)]
    names = Names.of(variables, program.walk(s.Procedure))
    faults = chain(out_of_range(program), _misshapen(program), names.misused(program))
    for node, cause in chain(faults, _miscounted(program, variables), _misformatted(program)):
        raise SourceError(cause, node)


def _miscounted(program: s.Program, variables: list[s.Variable]) -> Faults:
    shapes = {(each.name, len(each.bounds)) for each in variables}
    for each in program.walk(s.Index):
        if (each.array, count := len(each.subscripts)) not in shapes:
            yield each, f"{each.array} does not take {count} subscript{'s' * (count != 1)}"


def _misformatted(program: s.Program) -> Faults:
    for each in program.walk(s.Printf | s.Formatted):
        if sum(not isinstance(piece, bytes) for piece in each.pieces) > len(each.args):
            yield each, "this format has more conversions than arguments"
    for each in program.walk(s.Scanf):
        if sum(piece != " " for piece in each.pieces) != len(each.places):
            yield each, "a Scanf has one place for each conversion"
    for each in program.walk(s.Conversion):
        if each.width > WIDEST:
            yield each, f"a conversion is at most {WIDEST:,} characters wide"


def _misshapen(program: s.Program) -> Faults:
    params = {id(param) for each in program.walk(s.Procedure) for param in each.params}
    for each in program.walk(s.Variable):
        bounds = each.bounds[1:] if s.is_open(each) and id(each) in params else each.bounds
        if any(low > high for low, high in bounds):
            yield each, "a lower bound may not exceed the upper"
        elif s.size_in_bytes(each) > DATA_BYTES:
            yield each, f"an array takes at most {DATA_BYTES:,} bytes"
