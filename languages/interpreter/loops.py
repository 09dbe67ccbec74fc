"""The steps of the loops."""

from stagewise.languages import syntax as s
from stagewise.languages.interpreter.environment import Environment, Point
from stagewise.languages.interpreter.expressions import value
from stagewise.languages.interpreter.statements import assignment, emit, emit_all, jump, jump_unless


@emit.case
def _while(stmt: s.While, env: Environment) -> None:
    top, end = env.mark(Point()), Point()
    jump_unless(stmt.test, end, env)
    emit_all(stmt.body, env.leaving({s.Break: end, s.Continue: top}))
    jump(top, env)
    env.mark(end)


@emit.case
def _test_last(stmt: s.DoWhile | s.Repeat, env: Environment) -> None:
    top, test, end = env.mark(Point()), Point(), Point()
    emit_all(stmt.body, env.leaving({s.Break: end, s.Continue: test}))
    env.mark(test)
    jump_unless(stmt.until if isinstance(stmt, s.Repeat) else s.Not(stmt.test), top, env)
    env.mark(end)


@emit.case
def _loop(stmt: s.Loop, env: Environment) -> None:
    top, end = env.mark(Point()), Point()
    emit_all(stmt.body, env.leaving({s.Exit: end}))
    jump(top, env)
    env.mark(end)


@emit.case
def _for(stmt: s.For, env: Environment) -> None:
    env = emit_all(stmt.start, env)
    top, step, end = env.mark(Point()), Point(), Point()
    jump_unless(stmt.test or s.TRUE, end, env)
    emit_all(stmt.body, env.leaving({s.Break: end, s.Continue: step}))
    env.mark(step)
    if stmt.step is not None:
        emit(s.Eval(stmt.step), env)
    jump(top, env)
    env.mark(end)


@emit.case
def _for_upto(stmt: s.ForUpto, env: Environment) -> None:
    i = stmt.counter
    step = s.Increment(i, 1, postfix=False)
    emit(s.For((s.Assign(i, stmt.first),), s.Binary("<=", i, stmt.last), step, stmt.body), env)


@emit.case
def _counted(stmt: s.ForTo | s.Times, env: Environment) -> None:
    """The counter's remaining values lie in the frame, so assigning to it changes no later trip."""
    bounds = (stmt.first, stmt.last) if isinstance(stmt, s.ForTo) else (s.TRUE, stmt.count)
    first, last = value(bounds[0], env), value(bounds[1], env)
    routine, left, now, end = env.routine, env.routine.allocate(), env.routine.allocate(), Point()

    def begin() -> None:
        routine.frame[left] = iter(range(first(), last() + 1))

    def advance() -> Point | None:
        routine.frame[now] = next(routine.frame[left], None)
        return end if routine.frame[now] is None else None

    env.steps.append(begin)
    top = env.mark(Point())
    env.steps.append(advance)
    if isinstance(stmt, s.ForTo):
        env.steps.append(assignment(stmt.counter, lambda: routine.frame[now], env))
    emit_all(stmt.body, env)
    jump(top, env)
    env.mark(end)


@emit.case
def _do_od(stmt: s.DoOd, env: Environment) -> None:
    top, end = env.mark(Point()), Point()
    arms = [(value(guard.test, env), Point()) for guard in stmt.guards]
    env.steps.append(lambda: [*[point for test, point in arms if test()], end][0])
    for guard, (_, point) in zip(stmt.guards, arms, strict=True):
        env.mark(point)
        emit_all(guard.body, env)
        jump(top, env)
    env.mark(end)
