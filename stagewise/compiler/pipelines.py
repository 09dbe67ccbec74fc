"""The built-in pipelines."""

from functools import cache

from stagewise import Pipeline
from stagewise.compiler.choices import configuration
from stagewise.compiler.targets import machine_of
from stagewise.languages.syntax import Program
from stagewise.languages.targets import Artifact
from stagewise.passes import order
from stagewise.passes.config import Config
from stagewise.tools.driver.pipelines import ending_in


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
    return ending_in(order.passes(config), machine_of(config.target)).trusted()
