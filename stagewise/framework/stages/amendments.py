"""Invariants that a package's stage gained after others had built on it.

An amendment binds the stages and passes of the top-level package that declared it. Another
package's stage does not inherit one, since it may go beyond it, as by calling a runtime routine
that nothing declares. Nor need it declare one: a pass that leads back to a pass that requires the
amendment is held to it.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from stagewise.framework.nodes.annotations import writing_module


class Amendment(partial[Any]):
    """Such an invariant. It is called as the function that it holds."""

    package: str


def amendments(invariants: Mapping[str, Callable[[Any], Any]]) -> dict[str, Amendment]:
    made = {name: Amendment(each) for name, each in invariants.items()}
    for each in made.values():
        each.package = package_of(writing_module())
    return made


def binds(invariant: object, package: str | None) -> bool:
    return not isinstance(invariant, Amendment) or invariant.package == package


def package_of(module: str) -> str:
    return module.partition(".")[0]
