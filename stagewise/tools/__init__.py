"""The tools that a `Compiler` gets. They know no language. These names help to describe one."""

from stagewise.tools.driver.parts import Format, Frontend, Target
from stagewise.tools.errors import TargetError

__all__ = ["Format", "Frontend", "Target", "TargetError"]
