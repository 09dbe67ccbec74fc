"""Flat: Linear in which no procedure has `variables`. Each variable is a slot or a global.

So a machine needs no display, the table through which a nested procedure finds outer frames.
"""

from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Procedure

__all__ = ["Flat"]

Flat = Linear.extend("Flat", narrow={Procedure: {"variables": tuple[()]}})
