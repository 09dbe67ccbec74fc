"""EagerChecks: a subscript may be checked as soon as it is evaluated, and nothing can tell."""

from collections.abc import Iterator, Sequence
from itertools import islice

from stagewise import Node, analysis
from stagewise.languages import syntax as s
from stagewise.languages.desugaring import Sharing
from stagewise.languages.outcome import ADDRESS, SUBSCRIPT, line_of
from stagewise.passes.analyses.effects import effects
from stagewise.passes.analyses.variables import declared

Arrays = dict[str, s.Variable]
CHECKED = (s.Index, s.Deref)


def overtakes(place: s.Place, values: Sequence[s.Expr], arrays: Arrays) -> bool:
    """Whether it would show if a place were checked before its later operands and `values`."""
    if isinstance(place, s.Index):
        bounded = zip(place.subscripts, arrays[place.array].bounds, strict=True)
        for position, (e, (low, high)) in enumerate(bounded):
            if not (isinstance(e, s.Const) and low <= e.value <= high):
                return _shows([*place.subscripts[position + 1 :], *values], SUBSCRIPT, place)
    return isinstance(place, s.Deref) and _shows(values, ADDRESS, place)


def _shows(overtaken: Sequence[s.Expr], trap: str, place: s.Place) -> bool:
    return any(
        effects(e).io or effects(e).traps - {trap} or _lines(e) - {line_of(place)}
        for e in overtaken
    )


@analysis
def _lines(node: Node, below: list[set[int | None]]) -> set[int | None]:
    """The lines of the checked places in a node. Two of them tell as much as all."""
    lines = {line_of(node)} if isinstance(node, CHECKED) else set()
    return set(islice(lines.union(*below), 2))


def _overtaking(program: s.Program) -> Iterator[Node]:
    if program.contains(CHECKED):
        arrays = declared(program)
        for node in program.walk((s.Index, s.Assign, s.Store)):
            place, values = (node, []) if type(node) is s.Index else (node.place, [node.value])
            if overtakes(place, values, arrays):
                yield node


EagerChecks = Sharing.extend(
    "EagerChecks", add=[s.Seq], invariants={"no early check can show": _overtaking}
)
