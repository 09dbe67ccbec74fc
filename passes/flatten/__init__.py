from stagewise import Pass
from stagewise.passes.config import Config


def passes(config: Config) -> list[Pass]:
    return []
