"""Random Bril programs that are well typed, end, and meet none of Bril's errors."""

from collections.abc import Collection
from contextlib import nullcontext
from random import Random

from stagewise.compiler.bril.statements import Callee, Statements
from stagewise.languages.bril import syntax as b

BATCH = 24  # functions in a program for a filter, which starts a process for each program
# The chance that a function may use each part of the language. "extremes" are values such as the
# largest integer and -0.0, which a filter in JavaScript loses when it reads and writes JSON.
ODDS = {
    "float": 0.45,
    "memory": 0.5,
    "char": 0.15,
    "bitcast": 0.3,
    "extremes": 0.7,
    "unreachable": 0.3,
}


def generate(
    random: Random, size: int = 12, batch: bool = False, avoid: Collection[str] = ()
) -> b.Program:
    """A program whose functions have up to about `size` statements, and no part in `avoid`."""
    callees: list[Callee] = []
    for number in range(BATCH if batch else random.choice((0, 0, 1, 2, 3))):
        features = [x for x, odds in ODDS.items() if random.random() < odds and x not in avoid]
        count = random.randint(2, 20 if batch else size + 2)
        callees.append(_function(f"f{number}", random, features, callees[-3:], count))
    features = [x for x, odds in ODDS.items() if random.random() < odds and x not in avoid]
    code = Statements(random, features, callees, None)
    # The parameters of `main` are values that no pass can know, and so none can fold.
    types = random.choices(code.types, k=random.choice((0, 2, 3, 4)))
    params = [b.Parameter(code.new(type), type) for type in types]
    args = [str(code.literal(x)).lower() if x != "char" else random.choice("a\xe9") for x in types]
    code.some(0 if batch else size)
    for callee in callees:
        cells = dict.fromkeys(filter(None, [b.pointee(each.type) for each in callee.head.params]))
        for _ in range(random.randint(1, 2)):
            with code.nested(), code.allocated([*cells]) if cells else nullcontext():
                if result := code.call_of(callee):
                    code.effect("print", result)
                for region in code.regions:
                    cell = str(b.pointee(code.scope[region].type))
                    code.effect("print", code.compute(cell, "load", region))
    code.show(8)
    main = b.Function(b.MAIN, tuple(params), None, tuple(code.body))
    functions = [each.head for each in callees]
    functions.insert(random.randint(0, len(functions)), main)
    return b.Program(tuple(functions), args=tuple(args))


def _function(
    name: str, random: Random, features: Collection[str], callees: list[Callee], count: int
) -> Callee:
    code = Statements(random, features, callees, None)
    code.result, recurs = random.choice([None, *code.types]), code.chance(0.12)
    types = random.choices(code.types, k=random.randint(0, 3))
    if "memory" in features:
        types += [b.pointer_to(random.choice(code.types))] * random.randint(0, 2)
    params = [b.Parameter(code.new("int", "fixed"), "int")] if recurs else []
    params += [b.Parameter(code.new(type), type) for type in types]
    head = b.Function(name, tuple(params), code.result, ())
    code.body += [b.Label(code.label("entry"))] * code.chance(0.15)
    if recurs and code.chance(0.3):
        _loop_to_the_entry(code, params[0].name)
    code.some(count)
    if recurs:
        _recur(code, Callee(head, 0, recurs), params[0].name)
    code.show(8)
    if code.result or code.chance(0.5):
        code.finish()
    return Callee(head.replace(body=tuple(code.body)), (code.work + 10) * (1 + 2 * recurs), recurs)


def _loop_to_the_entry(code: Statements, depth: str) -> None:
    """Start the function with a loop that counts down the parameter `depth`.

    This catches a pass that assumes that no jump leads to the first block.
    """
    code.body.append(b.Label(start := code.label("start")))
    code.block(2)
    one = code.constant(1, role="fixed")
    with code.guarded(code.compute("bool", "gt", depth, one)):
        code.compute("int", "sub", depth, one, dest=depth)
        code.body.append(b.Jump(start))


def _recur(code: Statements, itself: Callee, depth: str) -> None:
    """Add `if depth > 0: itself(depth - 1, ...)`, and return or print afterwards."""
    zero, one = code.constant(0, role="fixed"), code.constant(1, role="fixed")
    with code.guarded(code.compute("bool", "gt", depth, zero)):
        less = code.compute("int", "sub", depth, one, dest=code.new("int", "fixed"))
        result = code.call_of(itself, less)
        if code.result == "int" and result and code.chance(0.4):  # a sum or a product of calls
            result = code.compute("int", code.random.choice(("add", "mul")), depth, result)
        if code.chance(0.6):
            code.body.append(b.Return(result))
        else:
            code.show()
