"""The invariants on what is declared, and on how it is used."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from stagewise import Node
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.amendments import amendments
from stagewise.languages import syntax as s

Faults = Iterator[tuple[Node, str]]

DECLARATIONS = (s.Declare, s.Static, s.Extern, s.Define, s.Forward)
_USES = (s.Shared, s.Index, s.Row, s.Slice, s.Element, s.Word, s.Clear, s.Call, s.TailCall)


class Names(NamedTuple):
    scalars: set[str]
    arrays: set[str]
    procedures: set[tuple[str, int]]  # each with the number of its parameters

    @classmethod
    def of(cls, variables: list[s.Variable], procedures: Iterable[s.Procedure]) -> "Names":
        return cls(
            {each.name for each in variables if not each.bounds},
            {each.name for each in variables if each.bounds},
            {(each.name, len(each.params)) for each in procedures},
        )

    def misused(self, tree: Node) -> Faults:
        for node in tree.walk(_USES):
            if type(node) is s.Shared:
                if node.name not in self.scalars:
                    yield node, _missing("variable", node.name, self.scalars)
            elif type(node) is not s.Call and type(node) is not s.TailCall:
                if node.array not in self.arrays:
                    yield node, _missing("array", node.array, self.arrays)
            elif (node.name, len(node.args)) not in self.procedures:
                yield node, self._miscall(node.name, len(node.args))

    def _miscall(self, name: str, given: int) -> str:
        arities = dict(sorted(self.procedures))
        if name not in arities:
            return _missing("procedure", name, arities)
        return f"{name} takes {arities[name]} arguments, not {given}"


def _missing(what: str, name: str, declared: Collection[str]) -> str:
    return f"no {what} {name!r} is declared{suggestion(name, declared)}"


def _in_memory(tree: Node) -> list[s.Variable]:
    """The globals, the statics, and the variables that a procedure lists."""
    found: list[s.Variable] = []
    for owner in tree.walk((s.Program, s.Procedure, s.Static)):
        if type(owner) is s.Static:
            found.append(owner.variable)
        else:
            found += owner.globals if type(owner) is s.Program else owner.variables
    return found


def _undeclared(tree: Node) -> Faults:
    procedures = [each for each in tree.walk(s.Procedure) if each.name != s.MAIN]
    return Names.of(_in_memory(tree), procedures).misused(tree)


def _redeclared(tree: Node) -> Faults:
    """Names that are declared twice. Parameters of different procedures may share a name."""
    heads = {id(each.head) for each in tree.walk(s.Forward)}
    procedures = [each for each in tree.walk(s.Procedure) if id(each) not in heads]
    variables = _in_memory(tree) + [each.variable for each in tree.walk(s.Declare)]
    for group in (procedures, variables):
        yield from _repeated(group)
    for each in procedures:
        yield from _repeated(each.params)


def _repeated(group: Sequence[Any]) -> Faults:
    seen = set()
    for each in group:
        if each.name in seen:
            yield each, f"{each.name!r} is declared twice"
        seen.add(each.name)


def _exposed(tree: Node) -> Faults:
    params = {param.name for each in tree.walk(s.Procedure) for param in each.params}
    shared = {each.name for each in _in_memory(tree)} - params
    for each in tree.walk(s.Var) if shared else ():
        if each.name in shared:
            yield each, f"{each.name!r} lies in memory, so it is Shared"
    if tree.contains(s.Define):
        yield from _captured(tree)


def _captured(tree: Node) -> Faults:
    declared = {each.name for each in tree.walk(s.Variable)}
    for nested in tree.walk(s.Define):
        own = {each.name for each in nested.walk(s.Variable)}
        for each in nested.walk(s.Var):
            if each.name in declared and each.name not in own:
                yield each, f"another procedure declares {each.name!r}, so it is Shared"


def _loose_declarations(tree: Node) -> Iterator[Node]:
    owners = tree.walk((s.Block, s.Procedure))
    held = {id(stmt) for each in owners if each.contains(DECLARATIONS) for stmt in each.body}
    return (each for each in tree.walk(DECLARATIONS) if id(each) not in held)


def _many_dimensions(tree: Node) -> Iterator[Node]:
    arrays = (
        each for each in tree.walk(s.Variable) if each.bounds and each.bounds != (s.OPEN_BOUNDS,)
    )
    return (a for a in arrays if len(a.bounds) > 1 or not a.bounds[0][0] == 0 <= a.bounds[0][1])


def _passed_locals(tree: Node) -> Iterator[Node]:
    passed = {each.array for each in tree.walk(s.Slice)}
    if passed:
        yield from (each for each in tree.walk(s.Declare) if each.variable.name in passed)


def _array_parameters(tree: Node) -> Iterator[Node]:
    return (param for each in tree.walk(s.Procedure) for param in each.params if param.bounds)


def _initialised(tree: Node) -> Iterator[Node]:
    return (each for each in tree.walk(s.Variable) if each.initial)


def _narrow_cells(tree: Node) -> Iterator[Node]:
    others = (each for each in tree.walk(s.Variable) if each.cell != "word")
    return (each for each in others if each.cell != "byte" or not each.bounds)


SCOPES = amendments({"only a block or a procedure holds declarations": _loose_declarations})
UNIQUE = amendments({"no name is declared twice": _redeclared})
PRIVATE = amendments({"a Var is private": _exposed})
ROWS = amendments({"an array has one dimension, which starts at 0": _many_dimensions})
ZEROS = amendments({"no variable has initial values": _initialised})
PASSED = amendments({"no local array is passed": _passed_locals})
WORDS = amendments({"every parameter is a scalar": _array_parameters})
CELLS = amendments({"every cell is a word, but in an array of bytes": _narrow_cells})
DECLARED = amendments({"each name is used as it is declared": _undeclared})
