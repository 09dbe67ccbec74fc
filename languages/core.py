"""Core: no sugar and no scopes. Each name means one thing, and each check is written out.

`Var` is private and needs no declaration. Every `Shared` scalar and every array is declared
once, as a global or among a procedure's `variables`: with no initial values, a scalar as a word,
and an array with one dimension that starts at 0.
"""

from stagewise.languages.desugaring import Lifted
from stagewise.languages.syntax import Block

__all__ = ["Core"]

Core = Lifted.extend("Core", remove=[Block])
