"""One file a target: it joins the target's artifact to its machine and its file formats."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

from stagewise.compiler.choices import TARGETS, chosen
from stagewise.languages.console import Runner


class Target(NamedTuple):
    run: Runner  # runs an artifact
    save: Callable[[Any, str], bytes]  # an artifact, and its file's name less the suffix
    listing: Callable[[Any, Any, str], str]  # the input of `assemble`, its output, and the name
    load: Callable[[bytes], Any] | None = None  # the inverse of `save`; raises SourceError
    read_listing: Callable[[str], Any] | None = None  # gives the input of `assemble`


def target_named(name: str) -> Target:
    """Only the target in use is loaded."""
    module = importlib.import_module(f"{__name__}.{chosen('target', name, TARGETS)}")
    target: Target = module.TARGET
    return target
