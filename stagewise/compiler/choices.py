"""The targets, levels and schemes that a user can choose from."""

from stagewise.compiler.targets import TARGETS
from stagewise.passes.config import Config
from stagewise.tools.driver.parts import chosen

LEVELS = {0: "only lowers", 1: "adds the textbook optimisations", 2: "adds the rest"}
SCHEMES = ("naive", "r", "b-labels", "b")


def configuration(target: str = "wasm", level: int = 2, scheme: str | None = None) -> Config:
    """Check the choices. The scheme is `naive` at level 0 and `b` above it, unless one is given."""
    scheme = ("b" if level else "naive") if scheme is None else scheme
    return Config(
        chosen("target", target, TARGETS),
        chosen("level", level, LEVELS),
        chosen("scheme", scheme, SCHEMES),
    )
