"""An amendment binds the package that declared it, which here is the tests'."""

import pytest

from stagewise import SchemaError, transform
from stagewise.framework.stages.amendments import amendments
from tests.framework.toy import Const, Core, identity

Natural = Core.extend("Natural", invariants=amendments({"it is natural": lambda e: e.value >= 0}))


@transform(Natural, Natural)
def needs_it(tree):
    return tree


def in_another_package(expression):
    return eval(expression, globals() | {"__name__": "other.plugin"})


def test_only_the_stages_of_its_package_inherit_it():
    assert Const(-1) not in Natural.extend("Ours")
    assert Const(-1) in in_another_package("Natural.extend('Theirs')")


def test_a_pass_of_its_package_must_promise_it():
    with pytest.raises(SchemaError, match="does not promise that it is natural"):
        identity >> needs_it


def test_another_packages_pass_need_not_promise_it_but_is_held_to_it():
    passes = in_another_package("transform(Core, Core, name='theirs')(lambda e: e)") >> needs_it
    assert passes(Const(1)) == Const(1)
    with pytest.raises(SchemaError, match=r"output of theirs.*it is natural"):
        passes(Const(-1))
