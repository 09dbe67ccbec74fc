"""Running Bril: the runtime that the translated functions call, and their errors as traps."""

import traceback
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from stagewise import Meter
from stagewise.languages.bril import running
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.operations import OPERATIONS
from stagewise.languages.bril.running import World
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TOO_DEEP, Trapped, line_of
from stagewise.languages.targets.bril import BrilCode, Executable
from stagewise.vm.bril.translation import Translation
from stagewise.vm.fuel import Fuel, compiled
from stagewise.vm.validity import require_valid


class _Undefined(Exception):
    """An instruction read `undef`. The exception's argument is the index of that operand."""


class _NoResult(Exception):
    """A function that has a result ran off its end."""


@runner
def run(code: Executable, console: Console, meter: Meter) -> int:
    """Run Bril. A step is an instruction."""
    require_valid(BrilCode, code)
    _Machine(code.program, World(console, meter)).run()
    return 0


class _Machine:
    def __init__(self, program: b.Program, world: World) -> None:
        self._program, self._world, self._fuel = program, world, Fuel(world.meter)
        self._numbers = {each.name: n for n, each in enumerate(program.functions)}
        self._translations: dict[int, Translation] = {}  # by the `id` of their code
        services = ("alloc", "free", "load", "store", "print", "float2bits")
        self._names: dict[str, Any] = {
            "__builtins__": {"KeyError": KeyError, "ZeroDivisionError": ZeroDivisionError},
            **{op: each.apply for op, each in OPERATIONS.items()},
            **{op: getattr(world, op) for op in services},
            **{f"f{n}": self._stub(each) for n, each in enumerate(program.functions)},
            "UNDEF": running.UNDEF,
            "refuel": self._fuel.refill,
            "too_deep": partial(_raise, Trapped, TOO_DEEP),
            "undefined": partial(_raise, _Undefined),
            "no_result": partial(_raise, _NoResult),
        }

    def run(self) -> None:
        arguments = running.arguments(b.main_of(self._program), self._world.console.args)
        try:
            self._names[f"f{self._numbers[b.MAIN]}"](1, *arguments)
        except (Trapped, NameError, _Undefined, _NoResult) as error:
            trapped = self._explained(error)
            self._fuel.refill()
            raise trapped.with_traceback(None) from None  # a traceback keeps every frame alive
        self._fuel.refill()
        self._world.end()

    def _stub(self, function: b.Function) -> Callable[..., Any]:
        """A stand-in that translates the function at its first call, and then replaces itself."""

        def first_call(*arguments: Any) -> Any:
            translation = Translation(function, self._numbers)
            lines = [line.text for line in translation.lines]
            made = compiled(lines, self._names, fuel=self._fuel.cell)
            self._translations[id(made.__code__)] = translation
            self._names[f"f{self._numbers[function.name]}"] = made
            return made(*arguments)

        return first_call

    def _explained(self, error: Exception) -> Trapped:
        """Turn a Python error into a trap, at the instruction that the traceback points to.

        Each active call is also charged for the instructions that it ran and had not yet paid for.
        """
        failed = None
        for frame, number in traceback.walk_tb(error.__traceback__):
            if translation := self._translations.get(id(frame.f_code)):
                _, instruction, unpaid = translation.lines[number - 2]
                self._fuel.cell.cell_contents -= unpaid
                failed, last = instruction or failed, (frame, translation)
        frame, translation = last
        if isinstance(error, _NoResult):
            return running.no_result(translation.function)
        assert failed is not None
        if isinstance(error, _Undefined):
            error = running.undefined(b.reads(failed)[error.args[0]])
        elif not isinstance(error, Trapped):
            unset = [x for x in b.reads(failed) if translation.variables[x] not in frame.f_locals]
            error = running.unset(unset[0] if unset else str(b.dest_of(failed)), not unset)
        return Trapped(error.kind, line_of(failed))


def _raise(kind: type[Exception], *arguments: Any) -> NoReturn:
    raise kind(*arguments)
