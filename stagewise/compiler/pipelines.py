"""The built-in pipelines."""

from functools import cache

from stagewise import Node, Pipeline
from stagewise.compiler.choices import configuration
from stagewise.compiler.sources import is_bril
from stagewise.compiler.targets import machine_of
from stagewise.languages.targets import Artifact
from stagewise.passes import order
from stagewise.passes.config import BRIL, Config
from stagewise.tools.driver.pipelines import ending_in


def pipeline(
    target: str = "wasm", level: int = 2, scheme: str | None = None, *, language: str | None = None
) -> Pipeline:
    """The passes to an artifact: from Bril if `language` or `target` says so, or from Surface."""
    language = language or (BRIL if target == BRIL else None)
    return _built(configuration(target, level, scheme, language), language == BRIL)


def compile(
    program: Node, target: str = "wasm", level: int = 2, scheme: str | None = None
) -> Artifact:
    """Apply the `pipeline` for the program's language. `TargetError` if it does not fit."""
    config = configuration(target, level, scheme, BRIL if is_bril(program) else None)
    artifact: Artifact = _built(config, is_bril(program))(program)
    return artifact


@cache
def _built(config: Config, for_bril: bool) -> Pipeline:
    """`for_bril` is there for the cache, since `Config`s compare equal whatever their language."""
    return ending_in(order.passes(config), machine_of(config.target)).trusted()
