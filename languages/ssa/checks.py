"""The invariants of SSA. Each may rely on those before it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from stagewise import Node
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import wide
from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.graph import Graph
from stagewise.languages.ssa.operations import MEANINGS, RANGES, UNDEFINED
from stagewise.languages.syntax import Variable

Faults = Iterator[tuple[Node, str]]
Signature = tuple[Sequence[str | None], str | None]

_LITERALS = {"i32": int, "i64": int, "char": int, "f64": float, "bool": bool}
_EFFECTS: Mapping[str, Signature] = {
    "print_number": (["i32"], None),
    "print_byte": (["i32"], None),
    "read_number": ([], "i32"),
    "read_byte": ([], "i32"),
}


def misnamed(program: x.Program) -> Faults:
    functions: dict[str, x.Function] = {}
    for function in program.functions:
        if functions.setdefault(function.name, function) is not function or not function.blocks:
            yield function, f"there must be one function {function.name}, with a block"
        labels: set[str] = set()
        values: set[str | None] = set()
        for block in function.blocks:
            if block.label in labels:
                yield block, f"there is already a block {block.label}"
            labels.add(block.label)
            for each in block.params + block.body:
                if each.dest is not None and each.dest in values:
                    yield each, f"%{each.dest} is already defined"
                values.add(each.dest)
        for edge in function.walk(x.Edge):
            if edge.label not in labels or edge.label == function.blocks[0].label:
                hint = "" if edge.label in labels else suggestion(edge.label, labels)
                yield edge, f"there is no block {edge.label} that an edge may enter{hint}"
    if program.start not in functions:
        yield program, f"there is no function {program.start}"
    yield from (
        (call, f"there is no function {call.function}")
        for call in program.walk(x.Call)
        if call.function not in functions
    )


def undominated(program: x.Program) -> Faults:
    for function in program.functions:
        graph = Graph(function)
        home, dominates = graph.home, graph.dominators.dominates
        for n in graph.order:
            block = function.blocks[n]
            earlier = {each.dest for each in block.params}
            for each in x.readers(block):
                for name in each.args:
                    if name not in home:
                        yield each, f"nothing that can be reached defines %{name}"
                    elif name not in earlier and (home[name] == n or not dominates(home[name], n)):
                        where = f"%{name} is defined in {function.blocks[home[name]].label}"
                        yield each, f"{where}, which need not run before this use in {block.label}"
                earlier.add(getattr(each, "dest", ""))


def mistyped(program: x.Program) -> Faults:
    functions = {each.name: each for each in program.functions}
    memories = {each.name: each for each in program.globals}
    for function in program.functions:
        graph = Graph(function)
        types = {name: each.type for name, each in graph.definition.items()}
        for block in map(function.blocks.__getitem__, graph.order):
            for each in x.readers(block):
                found = [types[name] for name in each.args]
                params, result = _signature(each, found, graph, functions, memories)
                if found != params:
                    yield each, f"this takes ({_listed(params)}), not ({_listed(found)})"
                elif result != (given := getattr(each, "type", None)):
                    yield each, f"this gives {result or 'nothing'}, not {given or 'nothing'}"
                elif (result is None) != (getattr(each, "dest", None) is None):
                    yield each, "an instruction has both a value and a type, or neither"
    for node in program.walk((x.Const, x.Switch)):
        if not _fits(node):
            yield node, "this has a wrong constant"


def _listed(types: Sequence[str | None]) -> str:
    return ", ".join([each or "?" for each in types])


def _signature(
    node: Any,
    found: list[str],
    graph: Graph,
    functions: Mapping[str, x.Function],
    memories: Mapping[str, Variable],
) -> Signature:
    """The types that a node should take and give.

    An operation such as `add` has several signatures. `found`, the types of its actual operands,
    chooses among them.
    """
    first = next(iter(found), "")
    match node:
        case x.Compute(op=op) if meaning := MEANINGS.get((op, *found)):
            return found, meaning.result
        case x.Const():
            return [], node.type
        case x.Compute(op=op) if op in UNDEFINED:
            return [], node.type
        case x.Compute(op="copy"):
            return [node.type], node.type
        case x.Compute(op="ptradd") if x.pointee(node.type):
            return [node.type, "i64"], node.type
        case x.Compute(op=op):
            known = [types for name, *types in MEANINGS if name == op] or [["a pointer", "i64"]]
            return next((types for types in known if types[0] == first), known[0]), None
        case x.Edge(label):
            return [each.type for each in graph.blocks[graph.number[label]].params], None
        case x.Load(memory=None) | x.Store(memory=None):
            cell = x.pointee(first)
            pointer = first if cell else "a pointer"
            return ([pointer], cell) if type(node) is x.Load else ([pointer, cell], None)
        case x.Load(memory=name) | x.Store(memory=name) | x.Clear(memory=name):
            if not (memory := memories.get(name or "")):
                return [f"a global {name}"], None
            index = ["i32"] if memory.bounds or type(node) is x.Clear else []
            value = ["i32"] if type(node) is x.Store else []
            return index + value, "i32" if type(node) is x.Load else None
        case x.Call(name):
            return [each.type for each in functions[name].blocks[0].params], functions[name].result
        case x.Effect("print"):
            return found, None
        case x.Effect("alloc"):
            return ["i64"], node.type if x.pointee(node.type or "") else "a pointer"
        case x.Effect("free"):
            return [first if x.pointee(first) else "a pointer"], None
        case x.Effect(op):
            return _EFFECTS[op]
        case x.Check() | x.Switch():
            return ["i32"], getattr(node, "type", None)
        case x.Branch():
            return ["bool"], None
        case x.Return():
            return [graph.function.result] * bool(found), None
    return found, getattr(node, "type", None)


def _fits(node: x.Const | x.Switch) -> bool:
    if isinstance(node, x.Switch):
        return len(node.edges) == len(node.keys) + 1 and all(a < b for a, b in pairwise(node.keys))
    if type(node.value) is not _LITERALS.get(node.type):
        return False
    if node.type in RANGES:
        low, high = RANGES[node.type]
        return low <= node.value <= high
    return node.type != "char" or wide.is_character(int(node.value))


def foreign_types(program: x.Program, allowed: Sequence[str]) -> Iterator[Node]:
    for each in program.walk((x.Parameter, x.Instruction)):
        if each.type and each.type.replace("ptr<", "").rstrip(">") not in allowed:
            yield each
