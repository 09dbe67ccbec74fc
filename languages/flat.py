"""Flat: Linear for a machine with no display. All that is not in a slot is global."""

from stagewise.languages.linear import Linear
from stagewise.languages.syntax import Procedure

__all__ = ["Flat"]

Flat = Linear.extend("Flat", narrow={Procedure: {"variables": tuple[()]}})
