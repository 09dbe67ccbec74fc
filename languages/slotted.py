"""Slotted: each private variable has a place in its procedure's frame."""

from stagewise.languages.caseless import Caseless
from stagewise.languages.names import PRIVATE
from stagewise.languages.syntax import Slot, Var

Slotted = Caseless.extend("Slotted", add=[Slot], remove=[Var], drop=PRIVATE)
