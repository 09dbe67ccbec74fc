"""The stack VM."""

from stagewise.compiler.targets import Target
from stagewise.languages.targets.vm.file_format import load, save
from stagewise.languages.targets.vm.listing import disassemble
from stagewise.vm.stack.machine import run
from stagewise.vm.stack.trace import traced

__all__ = ["TARGET", "traced"]

TARGET = Target(
    run=run,
    save=lambda bytecode, name: save(bytecode),
    listing=lambda code, bytecode, name: disassemble(bytecode),
    load=load,
)
