"""A procedure that ends by calling itself becomes a loop."""

from collections.abc import Iterator

from stagewise import fresh, here, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.analyses.liveness import is_live, live_after
from stagewise.passes.analyses.tail_calls import Results, gives_zero
from stagewise.passes.analyses.variables import zeroing


@transform(
    Linear,
    Linear,
    optional=True,
    after={"thread-jumps": "it brings a return up to the call that jumped to it"},
)
def loop_tail_calls(program: s.Program) -> s.Program:
    """p(x, y): ... return p(a, b)  =>  p(x, y): again: ... x, y := a, b; goto again

    Likewise for `p(a, b); return`, if p always gives 0 or its result is never used. A real call
    starts with zeroed variables, so any that may be read before being set are zeroed again. That
    code is written once, at the last such call, and the other calls jump to it.
    """
    calls = (s.Call, s.TailCall)
    if not any(call.name == p.name for p in program.procedures for call in p.walk(calls)):
        return program
    return program.replace(procedures=_procedure(program.procedures, Results(program)))


@rule
def _procedure(procedure: s.Procedure, results: Results) -> s.Procedure:
    tails = dict(_own_tail_calls(procedure, results))
    if not tails:
        return procedure
    again, spare = fresh("again"), slot_count(procedure)
    live = live_after(procedure.replace(body=(s.Label(again), *procedure.body)), warn=False)[0]
    unset = [index for index in range(len(procedure.params), spare) if is_live(index, live)]
    zeros = [*[s.Assign(s.Slot(i), s.FALSE) for i in unset], *map(zeroing, procedure.variables)]
    endings: dict[int, s.Body] = dict.fromkeys(tails, (*zeros, s.Goto(again)))
    if zeros and len(tails) > 1:
        reset, last = fresh("reset"), max(tails)
        endings = dict.fromkeys(tails, (s.Goto(reset),)) | {last: (s.Label(reset), *endings[last])}
    params = [s.Slot(i, name=param.name) for i, param in enumerate(procedure.params)]
    body: list[s.Stmt] = [s.Label(again)]
    for index, stmt in enumerate(procedure.body):
        if index in tails:
            body += _repeat(stmt, [*zip(params, tails[index], strict=True)], spare, endings[index])
        else:
            body.append(stmt)
    return procedure.replace(body=tuple(body))


def _own_tail_calls(p: s.Procedure, results: Results) -> Iterator[tuple[int, tuple[s.Expr, ...]]]:
    """The position and the arguments of each tail call that `p` makes to itself."""
    returns = False  # whether the next instruction returns 0
    for index in reversed(range(len(p.body))):
        match stmt := p.body[index]:
            case s.Label():
                continue
            case s.TailCall(p.name, args) | s.Return(s.Call(p.name, args)):
                yield index, args
            case s.Eval(s.Call(p.name, args)) if returns and results.may_end_with(p, p.name):
                yield index, args
        returns = gives_zero(stmt)


@rule
def _repeat(
    call: s.Stmt, moves: list[tuple[s.Slot, s.Expr]], spare: int, ending: s.Body
) -> list[s.Stmt]:
    """An argument waits in a spare slot if a later one still has to read its parameter."""
    last_reader = {slot.index: i for i, (_, arg) in enumerate(moves) for slot in arg.walk(s.Slot)}
    now: list[s.Stmt] = []
    later: list[s.Stmt] = []
    for i, (param, arg) in enumerate(moves):
        if arg == param:
            continue
        if last_reader.get(i, i) <= i:
            now.append(s.Assign(here(param), arg))
        else:
            t = s.Slot(spare + len(later))
            now.append(s.Assign(t, arg))
            later.append(s.Assign(here(param), t))
    return [*now, *later, *map(here, ending)]
