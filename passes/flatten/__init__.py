"""Linear to Flat: what a call has to itself, beyond its slots, moves into globals."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.flatten.clear_variables import clear_variables
from stagewise.passes.flatten.globalise_variables import globalise_variables
from stagewise.passes.flatten.save_scalars import save_scalars
from stagewise.passes.flatten.stack_arrays import stack_arrays


def passes(config: Config) -> list[Pass]:
    if config.has_display:
        return []
    return [clear_variables, stack_arrays, save_scalars, globalise_variables]
