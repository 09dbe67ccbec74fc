import enum
import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import Literal, NamedTuple

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from stagewise import Language, Node, SchemaError
from stagewise.binding import bound_by_two_nodes
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.testing import trees
from stagewise.tools.checking.grammar import Grammar
from stagewise.tools.checking.growth import Grower
from tests.binding.calculus import Apply, Calculus, Fun, Term, Var, loose
from tests.tools.checking.arithmetic import Add, Expr, Full, Neg, Num


def random_tree(stage, random, size):
    return Grower(Grammar(stage)).tree(random, size)


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


class Pixel(NamedTuple):
    colour: Colour
    weights: frozenset[Fraction]


@dataclass(frozen=True)
class Alignment:
    bytes: int

    def __post_init__(self):
        if self.bytes not in (8, 16):
            raise ValueError("not 8 or 16")


class Aligned(Node):
    to: Alignment


class Everything(Node):
    records: tuple[Pixel, Decimal, complex]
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
    @settings(max_examples=40)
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


def test_a_class_that_refuses_random_parts_needs_a_strategy():
    stage = Language("Aligning", Aligned, [Aligned])
    with pytest.raises(SchemaError, match=r"not 8 or 16.*scalars=\{Alignment: ...\}"):
        find(trees(stage), lambda tree: True)
    given_one = trees(stage, scalars={Alignment: st.just(Alignment(16))})
    assert find(given_one, lambda tree: True) == Aligned(Alignment(16))


def no_zero(tree):
    return all(number.value for number in tree.walk(Num))


NoZero = Full.extend("NoZero", invariants={"no number is 0": no_zero})


@pytest.mark.parametrize("stage", [Full, Wide, Narrow, NoZero, Core], ids=repr)
def test_seeded_trees_belong_to_their_stage_and_come_near_their_size(stage):
    tries = [random_tree(stage, Random(seed), 40) for seed in range(15)]
    made = [tree for tree in tries if tree is not None]
    assert len(made) >= 10 and all(tree in stage for tree in made)
    assert 28 <= statistics.median(len([*tree.walk()]) for tree in made) <= 44
    assert random_tree(stage, Random(0), 40) == tries[0]


def test_a_try_that_cannot_keep_an_invariant_gives_none():
    impossible = Full.extend("Impossible", invariants={"it is not": lambda tree: False})
    assert random_tree(impossible, Random(0), 10) is None


Unique = Calculus.extend("Unique", invariants={"names are unique": bound_by_two_nodes})
Pure = Language("Pure", Term, [Var, Fun, Apply])  # every leaf needs a binder


@pytest.mark.parametrize("stage", [Calculus, Unique, Pure], ids=repr)
def test_trees_are_well_scoped_though_no_invariant_says_so(stage):
    @settings(max_examples=40)
    @given(trees(stage))
    def is_closed(tree):
        assert tree in stage and not loose(tree) and not any(map(repeats, tree.walk(Fun)))

    is_closed()
    made = [random_tree(stage, Random(seed), 30) for seed in range(20)]
    assert all(tree in stage and not loose(tree) for tree in made)
    assert 21 <= statistics.median(len([*tree.walk()]) for tree in made) <= 36
    assert {type(node) for tree in made for node in tree.walk()} == {*stage.productions}
    assert any(any(bound_by_two_nodes(tree)) for tree in made) == (stage is not Unique)


def repeats(function):
    return len({*function.parameters}) < len(function.parameters)


def test_names_stay_free_in_a_stage_that_cannot_bind_them():
    assert loose(random_tree(Language("Open", Term, [Var, Apply]), Random(0), 9))
