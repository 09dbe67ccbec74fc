"""Hoisted: no operand holds a statement, so no value has to wait while control moves."""

from stagewise.languages.syntax import Seq
from stagewise.languages.tested import Tested, outside_tests

SEQUENCES = {"a sequence stands only in a test": lambda tree: outside_tests(tree, Seq)}

Hoisted = Tested.extend("Hoisted", invariants=SEQUENCES)
