from stagewise import Pass
from stagewise.passes.config import Config


def early(config: Config) -> list[Pass]:
    return []


def late(config: Config) -> list[Pass]:
    return []
