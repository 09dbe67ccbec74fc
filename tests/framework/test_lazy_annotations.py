import sys

import pytest

from stagewise import Node, rule


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are lazy from Python 3.14")
def test_lazy_annotations_may_name_later_classes_and_missing_types():
    class Term(Node): ...

    class Apply(Term):
        head: Atom | None  # noqa: F821
        rest: tuple[Atom, ...] = ()  # noqa: F821

    class Atom(Term):
        name: str

    @rule
    def shout(e: Atom) -> OnlyForMypy:  # noqa: F821
        return Atom(e.name.upper())

    assert shout(Apply(Atom("f"), (Atom("x"),))) == Apply(Atom("F"), (Atom("X"),))
