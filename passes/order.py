"""The order of the passes."""

import importlib

from stagewise import Pass
from stagewise.passes import control, desugar, flatten, optimise, simplify
from stagewise.passes.config import Config


def middle(config: Config) -> list[Pass]:
    """Surface to Flat, or to Linear for a machine with a display."""
    return [
        *desugar.passes(config),
        *optimise.early(config),
        *simplify.passes(config),
        *control.passes(config),
        *flatten.passes(config),
        *optimise.late(config),
    ]


def passes(config: Config) -> list[Pass]:
    back_end = importlib.import_module(f"stagewise.passes.{config.target}")
    return [*middle(config), *back_end.passes(config)]
