"""A place is checked after all its operands, and after the value that it is given."""

from itertools import islice

from stagewise import Node, analysis, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import EagerChecks, Sharing
from stagewise.languages.outcome import ADDRESS, SUBSCRIPT, line_of
from stagewise.passes.analyses.effects import effects
from stagewise.passes.analyses.variables import declared
from stagewise.passes.desugar._temporaries import after, settle

Access = s.Index | s.Assign | s.Store | s.Update | s.Increment
Arrays = dict[str, s.Variable]
CHECKED = (s.Index, s.Deref)


@transform(Sharing, EagerChecks)
def order_checks(program: s.Program) -> s.Program:
    """a[i] := f()  =>  t := f(); a[i] := t
    a[i, g()]    =>  (t := g(); a[i, t])

    Later passes check each subscript as soon as they have it. This pass moves out of the way
    whatever would show that: input, output, a call, or a trap of another kind or on another line.
    """
    return _order(program, declared(program)) if program.contains(CHECKED) else program


@rule
def _order(node: Access, arrays: Arrays) -> Node | s.Body:
    if not node.contains(CHECKED):
        return node
    steps: list[s.Stmt] = []
    if isinstance(node, s.Index):
        place, _ = _settled(_order.children(node, arrays), [], steps, arrays)
        return after(steps, place)
    place = _order.children(node.place, arrays)
    values = [] if isinstance(node, s.Increment) else [_order(node.value, arrays)]
    if isinstance(node, s.Assign | s.Store):
        place, values = _settled(place, values, steps, arrays)
    else:  # the place is read, and so checked, before the value is evaluated
        place, _ = _settled(place, [], steps, arrays)
    node = node.replace(place=place, value=values[0]) if values else node.replace(place=place)
    return (*steps, node) if isinstance(node, s.Assign) else after(steps, node)


def _settled(
    place: s.Place, values: list[s.Expr], steps: list[s.Stmt], arrays: Arrays
) -> tuple[s.Place, list[s.Expr]]:
    match place:
        case s.Index(name, subscripts):
            operands, rank = [*subscripts, *values], len(subscripts)
            checked = [
                position
                for position, (low, high) in enumerate(arrays[name].bounds)
                if not (isinstance(e := subscripts[position], s.Const) and low <= e.value <= high)
            ]
            if checked and _shows(operands[checked[0] + 1 :], SUBSCRIPT, place):
                operands = settle(operands, steps)
                return place.replace(subscripts=tuple(operands[:rank])), operands[rank:]
        case s.Deref(address) if _shows(values, ADDRESS, place):
            address, *values = settle([address, *values], steps)
            return place.replace(address=address), values
    return place, values


def _shows(overtaken: list[s.Expr], trap: str, place: s.Place) -> bool:
    return any(
        effects(e).io or effects(e).traps - {trap} or _lines(e) - {line_of(place)}
        for e in overtaken
    )


@analysis
def _lines(node: Node, below: list[set[int | None]]) -> set[int | None]:
    """The lines of the checked places in a node. Two of them tell as much as all."""
    lines = {line_of(node)} if isinstance(node, CHECKED) else set()
    return set(islice(lines.union(*below), 2))
