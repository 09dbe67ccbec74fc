"""Edits that make a Bril program smaller, and usually leave it well formed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from stagewise.graphs.jumps import targets
from stagewise.languages.bril import Bril
from stagewise.languages.bril import syntax as b
from stagewise.languages.sources.bril.spelling import names_in, renamed

# The simplest constants of each type. Pointer types are absent, since they have no constants.
PLAIN: Mapping[str, Sequence[Any]] = {
    "int": (1, 0, 2), "bool": (True, False), "float": (1.0, 0.0), "char": ("a", "b"),
}  # fmt: skip

Body = Sequence[b.Instruction]


def with_body(program: b.Program, name: str, body: Iterable[b.Instruction]) -> b.Program:
    changed = [x.replace(body=tuple(body)) if x.name == name else x for x in program.functions]
    return program.replace(functions=tuple(changed))


def mended(function: b.Function, body: Body) -> list[b.Instruction]:
    """Repair `body`, an edit of the function's, which may read variables that it no longer sets.

    Each such variable is set to a constant at the start. A pointer has no constants, so the
    instructions that read it are deleted instead.
    """
    types, code = b.types_in(function), [*body]
    while True:
        defined = b.types_in(function.replace(body=tuple(code)))
        lost = dict.fromkeys(x for each in code for x in b.reads(each) if x not in defined)
        if not (pointers := {name for name in lost if types[name] not in PLAIN}):
            return [*(b.Const(x, types[x], PLAIN[types[x]][0]) for x in lost), *code]
        code = [each for each in code if pointers.isdisjoint(b.reads(each))]


def without_stretch(function: b.Function, start: int, end: int) -> list[b.Instruction]:
    """Delete the instructions from `start` to `end`, but keep labels that other code jumps to."""
    body = function.body
    named = {label for each in (*body[:start], *body[end:]) for label in targets(each)}
    labels = [x for x in body[start:end] if isinstance(x, b.Label) and x.name in named]
    return mended(function, [*body[:start], *labels, *body[end:]])


def without_functions(program: b.Program, gone: Collection[str]) -> b.Program:
    def kept(function: b.Function) -> b.Function:
        body = [x for x in function.body if not (isinstance(x, b.Call) and x.function in gone)]
        return function.replace(body=tuple(mended(function, body)))

    functions = [kept(each) for each in program.functions if each.name not in gone]
    return program.replace(functions=tuple(functions))


def without_dead_code(function: b.Function) -> list[b.Instruction]:
    """Delete the assignments that no effect or call depends on, ignoring the order of the code.

    A variable that is needed keeps all its assignments. An `alloc` stays as long as its `free`
    does.
    """
    sources: dict[str | None, list[str]] = {}
    for each in function.body:
        sources.setdefault(_pure_dest(each), []).extend(b.reads(each))
    needed, pending = set[str | None](), list[str | None]([None])
    for name in pending:
        if name not in needed:
            needed.add(name)
            pending += sources.get(name, ())
    return [each for each in function.body if _pure_dest(each) in needed]


def _pure_dest(instruction: b.Instruction) -> str | None:
    return None if isinstance(instruction, b.Call) else b.dest_of(instruction)


def straightened(function: b.Function) -> list[b.Instruction]:
    """Delete unreachable code, jumps to the very next instruction, and unused labels."""
    graph = Bril.flow(function)
    body = [each for n in sorted(graph.reverse_postorder) for each in graph.blocks[n]]
    following = [*body[1:], None]
    body = [
        each
        for each, after in zip(body, following, strict=False)
        if not (isinstance(each, b.Jump) and after == b.Label(each.label))
    ]
    named = {label for each in body for label in targets(each)}
    return mended(function, [x for x in body if not isinstance(x, b.Label) or x.name in named])


def inlined(caller: b.Function, at: int, callee: b.Function) -> list[b.Instruction]:
    """The caller's body, with the callee's code in place of the call at index `at`."""
    call, taken = caller.body[at], {*names_in(caller), *names_in(callee)}
    assert isinstance(call, b.Call)
    own = [*b.types_in(callee), *[each.name for each in callee.walk(b.Label)]]
    new = {name: _unused(name, taken) for name in own if name in {*names_in(caller)}}
    callee, end = renamed(callee, new), _unused("end", taken)
    pairs = zip(callee.params, call.args, strict=True)
    code: list[b.Instruction] = [b.Value(x.name, x.type, "id", (arg,)) for x, arg in pairs]
    for each in callee.body:
        if isinstance(each, b.Return) and call.dest and call.type:
            code.append(b.Value(call.dest, call.type, "id", b.reads(each)))
        code.append(b.Jump(end) if isinstance(each, b.Return) else each)
    body = (*caller.body[:at], *code, b.Label(end), *caller.body[at + 1 :])
    return straightened(caller.replace(body=body))


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def without_parameter(program: b.Program, name: str, index: int, value: Any) -> b.Program:
    """Drop a parameter of the function `name`, and its arguments. It becomes a constant."""

    def changed(function: b.Function) -> b.Function:
        body = [
            each.replace(args=each.args[:index] + each.args[index + 1 :])
            if isinstance(each, b.Call) and each.function == name
            else each
            for each in function.body
        ]
        params = [*function.params]
        if function.name == name:
            gone = params.pop(index)
            is_read = gone.type in PLAIN and any(gone.name in b.reads(each) for each in body)
            body[:0] = [b.Const(gone.name, gone.type, value)] if is_read else []
        return function.replace(params=tuple(params), body=tuple(body))

    return program.replace(functions=tuple(map(changed, program.functions)))


def without_result(program: b.Program, name: str) -> b.Program:
    """Make the function `name` print its result instead of returning it."""

    def changed(function: b.Function) -> b.Function:
        body: list[b.Instruction] = []
        for each in function.body:
            if isinstance(each, b.Call) and each.function == name:
                body.append(b.Call(name, each.args))
            elif isinstance(each, b.Return) and function.name == name:
                body += [b.Effect("print", b.reads(each)), b.Return()]
            else:
                body.append(each)
        body = mended(function, body[: -1 if body[-1:] == [b.Return()] else None])
        result = None if function.name == name else function.result
        return function.replace(body=tuple(body), result=result)

    return program.replace(functions=tuple(map(changed, program.functions)))
