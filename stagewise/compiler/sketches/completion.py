"""A sketch becomes a program: its variables are declared and read, and its results are printed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product, zip_longest
from random import Random

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.passes.analyses.calls import call_graph, reachable

INPUTS, INDICES = "xyznm", "nm"  # the variables that are read, and those that get small values
TOUCH = "touch"  # the procedure that changes every global
APART = 0.25  # the chance that `main` leaves the other procedures' globals alone
# This is the chance that a changed variable is printed at the end. It is below 1 because some
# passes fire only on a dead variable.
PRINTED = 0.85


def completed(sketch: s.Program, spares: s.Program, random: Random) -> s.Program:
    """Make the sketch a whole program.

    A mutation may have spliced in a use of a global or procedure that the sketch lacks. Its
    definition is taken from `spares`.
    """
    known = {each.name: each for each in (*spares.procedures, *sketch.procedures)}
    whole = spares.replace(procedures=tuple(known.values()))
    called = reachable(defaultdict(tuple, call_graph(whole)), s.MAIN)
    *others, main = [each for each in whole.procedures if each.name in called]
    variables = {each.name: each for each in (*spares.globals, *sketch.globals)}
    local = variables.pop("l")
    if others and random.random() < 0.4:  # so that a call can change what an idiom works on
        own = [name for name in _names(main) if name not in (*variables, "l")]
        variables |= {name: s.Variable(name) for name in own if random.random() < 0.5}
    used = {name for each in (*others, main) for name in _names(each)}
    globals_ = tuple([each for each in variables.values() if each.name in used])
    others = [_touching(each, globals_) if each.name == TOUCH else each for each in others]

    def locals_of(procedure: s.Procedure) -> list[s.Variable]:
        taken = {*variables, *(each.name for each in procedure.params)}
        taken |= {x.variable.name for x in procedure.body if isinstance(x, s.Declare | s.Static)}
        free = [name for name in _names(procedure) if name not in taken]
        return [local if name == "l" else s.Variable(name) for name in free]

    changed = {name for each in (*others, main) for name in _assigned(each)}
    mine = locals_of(main)
    start: list[s.Stmt] = [s.Declare(x, s.ReadNumber() if x.name in INPUTS else None) for x in mine]
    read = [x for x in globals_ if x.name in INPUTS or (x.name in "gh" and random.random() < 0.6)]
    is_apart = random.random() < APART
    seen = [each for each in globals_ if not is_apart or each.name in _names(main)]
    read = [each for each in read if each in seen]
    start += [s.Assign(s.Var(each.name), s.ReadNumber()) for each in read]
    shown = [x for x in (*mine, *seen) if x.name in changed and random.random() < PRINTED]
    end = [s.PrintNumber(cell) for each in shown for cell in _cells(each)]
    main = main.replace(body=(*start, *_watched(main.body, random), *end))
    others = [p.replace(body=(*map(s.Declare, locals_of(p)), *p.body)) for p in others]
    return whole.replace(globals=globals_, procedures=(*others, main))


def reads_of(program: Node) -> list[bool]:
    """For each number that the program reads at its start, whether it is an index."""
    return [
        (each.variable if type(each) is s.Declare else each.place).name in INDICES
        for each in program.walk((s.Declare, s.Assign))
        if type(each.value) is s.ReadNumber
    ]


def _touching(procedure: s.Procedure, globals_: Sequence[s.Variable]) -> s.Procedure:
    """Make the procedure set each global scalar and row `c` to `1 - c`, which never equals `c`.

    This catches a pass that assumes that a call leaves the globals alone.
    """

    def flip(cell: s.Place) -> s.Stmt:
        return s.Assign(cell, s.Binary("-", s.TRUE, cell))

    body, j = [flip(s.Var(each.name)) for each in globals_ if not each.bounds], s.Var("k")
    if rows := [each for each in globals_ if len(each.bounds) == 1]:
        test, step = s.Binary("<", j, s.Const(min(map(s.cells, rows)))), s.Increment(j, 1, True)
        body.append(s.For((), test, step, tuple([flip(s.Index(x.name, (j,))) for x in rows])))
    return procedure.replace(body=(*body, *procedure.body))


def _watched(body: s.Body, random: Random) -> Iterator[s.Stmt]:
    """In most sketches, print a scalar between two statements that both assign it.

    Otherwise the second would hide a wrong value from the first.
    """
    is_wary = random.random() < 0.7
    sets = [[x for x in _assigned(stmt) if x in "xyztgh"] if is_wary else [] for stmt in body]
    for stmt, own, following in zip_longest(body, sets, sets[1:], fillvalue=()):
        assert isinstance(stmt, s.Stmt)
        yield stmt
        yield from (s.PrintNumber(s.Var(name)) for name in sorted({*own} & {*following}))


def _names(node: Node) -> list[str]:
    return sorted({x.name if type(x) is s.Var else x.array for x in node.walk((s.Var, s.Index))})


def _assigned(node: Node) -> Iterator[str]:
    for each in node.walk((s.Assign, s.Store, s.Update, s.Increment)):
        yield each.place.name if type(each.place) is s.Var else each.place.array


def _cells(variable: s.Variable) -> list[s.Expr]:
    if not variable.bounds:
        return [s.Var(variable.name)]
    every = product(*[range(low, high + 1) for low, high in variable.bounds])
    return [s.Index(variable.name, tuple(map(s.Const, cell))) for cell in every]
