"""Flat to SF4."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.sf4.assemble import assemble
from stagewise.passes.sf4.sethi_ullman import sethi_ullman
from stagewise.passes.sf4.stack_expressions import stack_expressions


def passes(config: Config) -> list[Pass]:
    return [sethi_ullman if config.level else stack_expressions, assemble]
