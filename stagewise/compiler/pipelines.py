"""The built-in pipelines."""

import copy
import dataclasses
from functools import cache

from stagewise import Pipeline
from stagewise.compiler.choices import LEVELS, SCHEMES, TARGETS, chosen
from stagewise.compiler.targets import target_named
from stagewise.languages.syntax import Program
from stagewise.languages.targets import Artifact
from stagewise.passes import order
from stagewise.passes.config import Config


def configuration(target: str = "wasm", level: int = 2, scheme: str | None = None) -> Config:
    """Check the choices. The scheme is `naive` at level 0 and `b` above it, unless one is given."""
    scheme = ("b" if level else "naive") if scheme is None else scheme
    return Config(
        chosen("target", target, TARGETS),
        chosen("level", level, LEVELS),
        chosen("scheme", scheme, SCHEMES),
    )


def pipeline(target: str = "wasm", level: int = 2, scheme: str | None = None) -> Pipeline:
    """The passes from Surface to an artifact."""
    return _built(configuration(target, level, scheme))


def compile(
    program: Program, target: str = "wasm", level: int = 2, scheme: str | None = None
) -> Artifact:
    """Apply `pipeline(target, level, scheme)`. `TargetError` if the program does not fit."""
    artifact: Artifact = pipeline(target, level, scheme)(program)
    return artifact


@cache
def _built(config: Config) -> Pipeline:
    *passes, assemble = order.passes(config)
    # Passes do not import machines, so the last stage gets its interpreter here.
    runnable = copy.copy(assemble.target)
    runnable.interpreter = target_named(config.target).run
    return Pipeline(*passes, dataclasses.replace(assemble, target=runnable)).trusted()
