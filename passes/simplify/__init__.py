"""Core to Core: the improvements that need to see only a node and its children."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.simplify.case_of_case import case_of_case
from stagewise.passes.simplify.constant_conditions import constant_conditions
from stagewise.passes.simplify.distribute import distribute
from stagewise.passes.simplify.fold import fold
from stagewise.passes.simplify.reassociate import reassociate


def passes(config: Config) -> list[Pass]:
    if config.level == 0:
        return []
    return [
        fold.configure(arithmetic=config.arithmetic),
        constant_conditions,
        case_of_case,
        distribute,
        reassociate.configure(arithmetic=config.arithmetic),
        fold.configure(arithmetic=config.arithmetic),
    ]
