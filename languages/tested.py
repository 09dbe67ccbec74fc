"""Tested: a conditional expression only ever decides where control goes."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.core import Core


def outside_tests(program: s.Program, kind: type[s.Expr]) -> Iterator[Node]:
    """The nodes of a kind that are not part of the structure of an `If`'s or `While`'s test."""
    if not program.contains(kind):
        return
    structure = set()
    tests = [stmt.test for stmt in program.walk((s.If, s.While))]
    while tests:
        structure.add(id(test := tests.pop()))
        match test:
            case s.Cond(p, q, r):
                tests += p, q, r
            case s.Not(p) | s.Seq(_, p):
                tests.append(p)
    yield from (node for node in program.walk(kind) if id(node) not in structure)


CONDITIONALS = {"a conditional stands only in a test": lambda tree: outside_tests(tree, s.Cond)}

Tested = Core.extend("Tested", remove=[s.CaseValue, s.ValueArm], invariants=CONDITIONALS)
