"""The steps of the statements that choose an arm."""

from stagewise.languages import syntax as s
from stagewise.languages.interpreter.environment import Environment, Point
from stagewise.languages.interpreter.expressions import value
from stagewise.languages.interpreter.statements import emit, emit_all, jump, jump_unless
from stagewise.languages.outcome import NO_ARM


@emit.case
def _if(stmt: s.If, env: Environment) -> None:
    orelse, end = Point(), Point()
    jump_unless(stmt.test, orelse, env)
    emit_all(stmt.then, env)
    if stmt.orelse:
        jump(end, env)
    env.mark(orelse)
    emit_all(stmt.orelse, env)
    env.mark(end)


@emit.case
def _case(stmt: s.Case, env: Environment) -> None:
    subject, default, end = value(stmt.subject, env), Point(), Point()
    arms: dict[int, Point] = {}
    env.steps.append(lambda: arms.get(subject(), default))
    for arm in stmt.arms:
        arms |= dict.fromkeys(arm.constants, env.mark(Point()))
        emit_all(arm.body, env)
        jump(end, env)
    env.mark(default)
    emit_all((s.Trap(NO_ARM),) if stmt.default is None else stmt.default, env)
    env.mark(end)


@emit.case
def _switch(stmt: s.Switch, env: Environment) -> None:
    subject, end = value(stmt.subject, env), Point()
    cases: dict[int | None, Point] = {None: end}
    env.steps.append(lambda: cases.get(subject(), cases[None]))
    emit_all(stmt.body, env.leaving({s.Break: end})._replace(cases=cases))
    env.mark(end)


@emit.case
def _case_label(stmt: s.CaseLabel, env: Environment) -> None:
    if env.cases is not None:
        env.cases[stmt.constant] = env.mark(Point())


@emit.case
def _select(stmt: s.Select, env: Environment) -> None:
    end = Point()
    for guard in stmt.guards:
        jump_unless(guard.test, following := Point(), env)
        emit_all(guard.body, env)
        jump(end, env)
        env.mark(following)
    emit(s.Trap(NO_ARM), env)
    env.mark(end)
