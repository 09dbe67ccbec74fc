"""The productions that the stages from Surface to Linear share.

Every expression is a 32-bit integer, and operands are evaluated left to right. Every tuple of
statements is a scope for the declarations directly in it. The empty tuple is `skip`.
"""

from stagewise.languages.syntax.expressions import *  # noqa: F403
from stagewise.languages.syntax.programs import *  # noqa: F403
from stagewise.languages.syntax.statements import *  # noqa: F403
