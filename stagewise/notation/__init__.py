"""Notation: one declaration says how a stage's trees are written, and gives printer and parser.

A form is taken apart (`templates`) and becomes flat ways of writing a node (`forms`, `ways`). The
`writer` follows a way forwards. The `reader` follows it backwards, by an `automaton` whose lack of
conflicts shows that no text has two readings.
"""

from stagewise.notation.notation import Notation

__all__ = ["Notation"]
