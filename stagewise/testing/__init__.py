"""Test passes against the law: a pass keeps the meaning of every program.

All of it works on a user's own stages, and then loads none of the compiler.
"""

from stagewise.testing.laws import check, shrink
from stagewise.testing.properties import grade, preserves_meaning
from stagewise.testing.strategies import programs
from stagewise.tools.checking.trees import trees
from stagewise.tools.checking.verdict import Verdict

__all__ = ["Verdict", "check", "grade", "preserves_meaning", "programs", "shrink", "trees"]
