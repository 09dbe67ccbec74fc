"""The stages between Linear and Flat."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.framework.stages.amendments import amendments
from stagewise.languages import syntax as s
from stagewise.languages.invariants import ENDINGS, targets
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.calls import recursive
from stagewise.passes.analyses.variables import zeroing

_USES = (s.Shared, s.Element, s.Word)


def _early_reads(program: s.Program) -> Iterator[Node]:
    """A call counts as a read of whatever another procedure names."""
    owners = [each for each in program.procedures if each.variables]
    captured: set[str] = set()
    for each in program.procedures if owners else ():
        captured |= _named(each) - {variable.name for variable in each.variables}
    for each in owners:
        yield from _reads_before_setting(each, captured)


def _reads_before_setting(procedure: s.Procedure, captured: set[str]) -> Iterator[Node]:
    body, variables = procedure.body, {each.name: each for each in procedure.variables}
    at = {stmt.name: n for n, stmt in enumerate(body) if type(stmt) is s.Label}
    followed: dict[str, set[str]] = {}  # for each label, the variables that reached it unset
    paths = [(0, set(variables))]
    while paths:
        position, unset = paths.pop()
        while unset:
            stmt, position = body[position], position + 1
            read: Node = stmt
            match stmt:
                case s.Label(label):
                    unset -= followed.setdefault(label, set())
                    followed[label] |= unset
                case s.Assign(s.Shared(), value):
                    read = value
            if unset & _named(read) or (read.contains((s.Call, s.TailCall)) and unset & captured):
                yield stmt
            match stmt:
                case s.Assign(s.Shared(name)):
                    unset.discard(name)
                case s.Clear(name) if name in unset and stmt == zeroing(variables[name]):
                    unset.discard(name)
            paths += [(at[label], {*unset}) for label in targets(stmt)]
            if isinstance(stmt, ENDINGS):
                break


def _named(node: Node) -> set[str]:
    return {each.name if type(each) is s.Shared else each.array for each in node.walk(_USES)}


def _reentered(program: s.Program) -> list[s.Variable]:
    """The variables of which several calls may each have a copy at once."""
    owners = [each for each in program.procedures if each.variables]
    names = recursive(program) if owners else ()
    return [variable for each in owners if each.name in names for variable in each.variables]


Cleared = Linear.extend(
    "Cleared",
    invariants=amendments({"procedures set their variables before reading them": _early_reads}),
)

Stacked = Cleared.extend(
    "Stacked",
    invariants=amendments(
        {"no recursive procedure has an array": lambda p: (v for v in _reentered(p) if v.bounds)}
    ),
)

Saved = Stacked.extend(
    "Saved", invariants=amendments({"no recursive procedure has a variable": _reentered})
)
