"""Invariants that a built-in stage gained after users had built on it.

A user's stage does not inherit one, since it may go beyond it, as by calling a runtime routine that
nothing declares. Nor need it declare one: a pass that leads back to a built-in pass is held to it.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any


class Amendment(partial[Any]):
    """Such an invariant. It is called as the function that it holds."""


def amendments(invariants: Mapping[str, Callable[[Any], Any]]) -> dict[str, Amendment]:
    return {name: Amendment(each) for name, each in invariants.items()}


def is_built_in(module: str) -> bool:
    return module.startswith("stagewise.")
