"""Caseless: each `case` has become comparisons or a table."""

from stagewise.languages.hoisted import Hoisted
from stagewise.languages.invariants import TABLES
from stagewise.languages.syntax import Arm, Case, JumpTable

Caseless = Hoisted.extend("Caseless", add=[JumpTable], remove=[Case, Arm], invariants=TABLES)
