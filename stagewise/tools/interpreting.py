"""Calling an interpreter of a user's: with which arguments, and what its exceptions mean."""

import dis
import sys
from collections.abc import Callable, Sequence
from functools import lru_cache
from inspect import Signature, isfunction
from typing import Any

from stagewise.framework import LimitError, Meter, Node, SchemaError, SourceError, deep
from stagewise.framework.nodes.annotations import signature
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.errors import TargetError

STEPS = 2_000_000  # a check gives a program up after so many
PATIENCE = 10.0  # seconds for a pass, which takes milliseconds on a generated program
TRAP_EXIT_CODE = 70


class WrongInputs(TypeError):
    """An interpreter cannot be called with the inputs that it was given."""


def patience_for(lines: int) -> float:
    """The seconds that a pass may take on a program of so many lines."""
    return PATIENCE * (1 + lines // 1000)


def _signature(interpreter: Interpreter) -> Signature:
    """Signatures are cached, since finding one takes longer than running a small tree."""
    return (_remembered if isfunction(interpreter) else signature)(interpreter)


_remembered = lru_cache(64)(signature)


def takes(interpreter: Interpreter, inputs: Sequence[Any]) -> bool:
    declared = _signature(interpreter)
    try:
        declared.bind(None, *inputs, **dict.fromkeys({"meter"} & declared.parameters.keys()))
    except TypeError:
        return False
    return True


def check_inputs(interpreter: Interpreter, inputs: Sequence[Any]) -> None:
    if not takes(interpreter, inputs):
        head = f"{getattr(interpreter, '__name__', '')}{signature(interpreter)}"
        raise WrongInputs(
            f"the interpreter {head} cannot take a tree and the inputs {tuple(inputs)!r}"
        )


def has_meter(interpreter: Interpreter) -> bool:
    return "meter" in _signature(interpreter).parameters


def result_of(run: Interpreter, tree: Node, inputs: Sequence[Any], meter: Meter) -> Any:
    check_inputs(run, inputs)
    with deep():
        return run(tree, *inputs, meter=meter) if has_meter(run) else run(tree, *inputs)


def counts_of(meter: Meter) -> dict[str, int]:
    """For an interpreter that names no count, each step is an instruction."""
    return dict(meter.counts) or ({"instructions": meter.used} if meter.used else {})


def is_slip(error: BaseException | None) -> bool:
    """Whether an error is a mistake in the interpreter, and says nothing of the program."""
    if not isinstance(error, AttributeError | ImportError | NameError | TypeError):
        return isinstance(error, NotImplementedError | SchemaError)
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    # An interpreter may mean one of these, as in `raise NameError(variable)`.
    return not last or dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] != "RAISE_VARARGS"


def print_result(
    run: Interpreter,
    tree: Node,
    inputs: Sequence[Any],
    meter: Meter,
    name: str,
    show: Callable[[Any], str],
) -> int:
    """An exception of the interpreter is the program's trap, unless it is a slip."""
    try:
        result = result_of(run, tree, inputs, meter)
    except (WrongInputs, LimitError, SourceError, TargetError, OSError):
        raise
    except Exception as error:
        if is_slip(error):
            raise
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        cause = "calls nested too deep" if isinstance(error, RecursionError) else cause
        print(f"{name}: trap: {cause}", file=sys.stderr)
        return TRAP_EXIT_CODE
    if result is not None and (text := show(result)):
        print(text.removesuffix("\n"))
    return 0
