"""Tested: a conditional expression stands only in the test of an `If` or a `While`."""

from collections.abc import Iterator

from stagewise import Node, children
from stagewise.languages import syntax as s
from stagewise.languages.core import Core

_BUILT_IN = Core.extend("BuiltIn", add=[s.JumpTable, s.Slot])


def outside_tests(program: s.Program, kind: type[s.Expr]) -> Iterator[Node]:
    """The nodes of a kind that stand anywhere but in a test.

    A test is the condition of an `If` or a `While`. Within a test, so are the parts of a `Cond`,
    the operand of a `Not` and the value of a `Seq`, but not the operands of `<` or `+`.
    """
    if not program.contains(kind):
        return
    structure = set()
    tests = [stmt.test for stmt in program.walk((s.If, s.While))]
    if not _BUILT_IN.covers(program):  # any operand of a plugin's production may be a loop's test
        carried = [node for node in program.walk() if type(node) not in _BUILT_IN.productions]
        tests += [e for node in carried for e in children(node) if isinstance(e, s.Expr)]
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
