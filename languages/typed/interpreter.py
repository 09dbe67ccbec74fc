"""The rules that Typed adds to the interpreter, whose slots can hold any Python number."""

from collections.abc import Callable
from typing import Any

from stagewise.languages.interpreter.environment import Environment, Machine, Value
from stagewise.languages.interpreter.expressions import access, value
from stagewise.languages.interpreter.places import Access
from stagewise.languages.interpreter.statements import emit
from stagewise.languages.outcome import DIVISION, Trapped, line_of
from stagewise.languages.typed import syntax as t
from stagewise.languages.typed.operations import OPERATIONS
from stagewise.languages.typed.services import Heap, services


class _Outside:
    """The stored cells and the services of one run. The heap lies above the globals."""

    def __init__(self, machine: Machine) -> None:
        self.cells: dict[int, Any] = {}
        self.services = services(machine.console, Heap(len(machine.memory) + 8))


def _outside(env: Environment) -> _Outside:
    extras = env.machine.extras
    found: _Outside = extras.get(_Outside) or extras.setdefault(_Outside, _Outside(env.machine))
    return found


@value.case
def _number(e: t.Long | t.Double, env: Environment) -> Callable[[], Any]:
    return lambda: e.value


@value.case
def _operation(e: t.Operation, env: Environment) -> Value:
    apply, args = OPERATIONS[e.op].apply, [value(each, env) for each in e.args]

    def operate() -> Any:
        try:
            return apply(*[arg() for arg in args])
        except ZeroDivisionError:
            raise Trapped(DIVISION, line_of(e)) from None

    return operate


@value.case
def _service(e: t.Service, env: Environment) -> Value:
    serve, args = _outside(env).services[e.name], [value(each, env) for each in e.args]
    return lambda: serve(*[arg() for arg in args])


@access.case
def _stored(place: t.Stored, env: Environment) -> Access:
    cells = _outside(env).cells
    return Access(value(place.address, env), lambda at: cells.get(at, 0), cells.__setitem__)


@emit.case
def _types(stmt: t.Types, env: Environment) -> None:
    """A `Types` statement only declares, so running it does nothing and counts as no step."""
