"""Notation: one declaration says how a stage's trees are written, and gives printer and parser."""

from stagewise.notation.notation import Notation

__all__ = ["Notation"]
