"""Flat to the bytecode of the stack VM."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.vm.assemble import assemble
from stagewise.passes.vm.stack_code import stack_code


def passes(config: Config) -> list[Pass]:
    return [stack_code, assemble]
