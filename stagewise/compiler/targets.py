"""The targets: each one's machine and files. Only the code in use is loaded."""

import importlib
import inspect
from collections.abc import Callable
from typing import Any

from stagewise.compiler.profiling.counting import with_instruction_counter
from stagewise.framework.nodes.annotations import signature
from stagewise.tools import Format, Target
from stagewise.tools.driver.parts import STUDY_STEPS

# Wasmtime burns this much fuel in about the time that the VM takes for STUDY_STEPS steps.
FUEL = 100 * STUDY_STEPS
COUNTS = ("instructions", "jumps")


class Deferred:
    """A function of a module of ours, which is imported at the first call."""

    def __init__(self, module: str, name: str) -> None:
        self.module, self.name = module, name

    def load(self) -> Callable[..., Any]:
        module = importlib.import_module(f"stagewise.{self.module}")
        function: Callable[..., Any] = getattr(module, self.name)
        return function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.load()(*arguments, **keywords)

    @property
    def __signature__(self) -> inspect.Signature:
        return signature(self.load())


def _code(module: str, name: str) -> Deferred:
    return Deferred(f"languages.targets.{module}", name)


def _binary(suffix: str, target: str) -> Format:
    module = f"{target}.file_format"
    return Format(suffix, _code(module, "save"), _code(module, "load"))


def _assembly(suffix: str, write: Callable[..., str], read: Any = None) -> Format:
    return Format(suffix, write, read, assembly=True, before="assemble")


def _wat() -> Format:
    made = _assembly(".wat", _code("wasm.text", "wat"))
    made._opening = "(module"
    return made


def _jasmin(program: Any, name: str) -> str:
    from stagewise.languages.targets.jvm import jasmin, naming

    return jasmin.listing(program, naming.class_name(name))


def _csc488_assembly(text: str) -> Any:
    """Read assembly, and expand the macros that a listing written by hand may have."""
    from stagewise.languages.targets.csc488.reader import read_listing
    from stagewise.passes.csc488.expand_macros import expand_macros

    return expand_macros(read_listing(text))


_size = Deferred("compiler.sizes", "size_of")

TARGETS = {
    "vm": Target(
        execute=Deferred("vm.stack.machine", "run"),
        formats=[
            _binary(".swb", "vm"),
            Format(".sws", _code("vm.listing", "disassemble"), assembly=True),
        ],
        trace=Deferred("vm.stack.trace", "traced"),
        counts=COUNTS,
        size=_size,
    ),
    "wasm": Target(
        execute=Deferred("vm.wasm.runner", "run"),
        formats=[
            Format(".wasm", lambda binary: binary.code, Deferred("vm.wasm.loading", "load")),
            _wat(),
        ],
        counts=(),
        steps=FUEL,
        size=_size,
    ),
    "jvm": Target(
        execute=Deferred("vm.jvm", "run"),
        formats=[Format(".class", _code("jvm.naming", "save")), _assembly(".j", _jasmin)],
        counts=(),
        steps=None,
        size=_size,
    ),
    "sf4": Target(
        execute=Deferred("vm.sf4.simulator", "run"),
        formats=[
            _binary(".sfo", "sf4"),
            _assembly(".sf4", _code("sf4.listing", "listing"), _code("sf4.reader", "read_listing")),
        ],
        counts=(*COUNTS, "memory"),
        size=_size,
    ),
    "csc488": Target(
        execute=Deferred("vm.csc488.simulator", "run"),
        formats=[
            _binary(".488i", "csc488"),
            _assembly(".488s", _code("csc488.listing", "listing"), _csc488_assembly),
        ],
        counts=COUNTS,
        size=_size,
    ),
}


def _bril(suffix: str, name: str, is_assembly: bool) -> Format:
    write = Deferred("languages.sources.bril.printer", name)
    made = Format(suffix, lambda code: write(code.program), assembly=is_assembly)
    made._is_text = True
    return made


BRIL_TARGETS = {
    "bril": Target(
        execute=Deferred("vm.bril.machine", "run"),
        formats=[_bril(".json", "to_json", False), _bril(".bril", "show", True)],
        size=_code("bril", "size_of"),
    ),
    "wasm": Target(
        execute=TARGETS["wasm"].execute,
        formats=TARGETS["wasm"].formats,
        steps=FUEL,
        size=_size,
        counting=with_instruction_counter,
    ),
}
EVERY_TARGET = TARGETS | BRIL_TARGETS


def machine_of(target: str) -> Callable[..., Any]:
    execute = EVERY_TARGET[target].execute
    assert isinstance(execute, Deferred)
    return execute.load()
