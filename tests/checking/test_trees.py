import enum
from collections.abc import Mapping
from typing import Literal

import pytest
from hypothesis import find, given

from stagewise import Language, Node, SchemaError
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.testing import trees
from tests.checking.arithmetic import Add, Expr, Full, Neg, Num


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


class Everything(Node):
    scalars: tuple[int, float, str, bytes, bool]
    choice: Colour | Literal["a", 3] | None
    table: Mapping[str, tuple[Expr, ...]]


Wide = Full.extend("Wide", add=[Everything], entry=Everything)
Narrow = Full.extend(
    "Narrow",
    narrow={Add: {"left": Num}},
    invariants={"the root is no number": lambda tree: not isinstance(tree, Num)},
)


@pytest.mark.parametrize("stage", [Wide, Narrow, Core, Linear], ids=repr)
def test_generated_trees_belong_to_their_stage_and_read_back(stage):
    @given(trees(stage))
    def reads_back(tree):
        assert stage.parse(stage.unparse(tree)) == tree

    reads_back()


@pytest.mark.parametrize("production", Full.productions)
def test_every_production_occurs_below_another(production):
    tree = find(
        trees(Full), lambda tree: isinstance(tree, Neg) and tree.operand.contains(production)
    )
    assert tree.contains(production)


def test_a_stage_with_no_finite_tree_is_refused():
    with pytest.raises(SchemaError, match="no finite tree"):
        trees(Language("Endless", Expr, [Neg]))
