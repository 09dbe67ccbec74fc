"""The less usual ways in which people declare nodes, stages and passes."""

from __future__ import annotations

import functools
from collections import OrderedDict
from collections.abc import Mapping
from typing import Annotated, NewType

import cloudpickle
import pytest

from stagewise import Language, Node, SchemaError, rewrite, rule, transform
from stagewise.framework.nodes.shape import SHAPES
from stagewise.tools.experiment.measuring.fingerprints import fingerprint
from tests.framework.toy import FALSE, And, Const, Core, Expr, If, Not, Source, Var, desugar_and

X = Var("x")


def substitute(e: Var, value: int, *, plus: int = 0):
    return Const(value + plus)


class Substitution:
    def apply(self, e: Var, *, plus: int = 0):
        return Const(7 + plus)

    __call__ = apply


@functools.wraps(Substitution().apply)
def decorated(*arguments, **options):
    return Substitution().apply(*arguments, **options)


@pytest.mark.parametrize(
    "given",
    [functools.partial(substitute, value=7), Substitution().apply, Substitution(), decorated],
    ids=["partial", "method", "object", "decorated"],
)
def test_any_callable_makes_a_pass_that_has_its_options_and_travels(given):
    made = cloudpickle.loads(cloudpickle.dumps(rewrite(Core, Core)(given)))
    assert dict(made.options) == {"plus": 0}
    assert made.configure(plus=1)(Not(X)) == Not(Const(8))
    assert rule(given)(Not(X)) == Not(Const(7))


def test_a_pass_can_be_declared_again_under_its_own_name():
    again = transform(Source, Core, optional=True)(desugar_and)
    assert (again.name, again(And(X, X))) == ("desugar-and", If(X, X, FALSE))


def test_a_whole_number_does_for_an_option_that_is_a_float():
    @rewrite(Core, Core)
    def scale(e: Const, *, by: float = 1):
        return e

    assert repr(scale.configure(by=2).options["by"]) == "2.0"


def test_annotations_see_the_names_of_enclosing_functions():
    class Term(Node): ...

    def declare():
        class Wrap(Term):
            inner: Term | None

        return Wrap

    wrap = declare()
    assert wrap(wrap(None)).inner.inner is None


def test_fields_that_productions_share_are_positional_as_in_a_dataclass():
    class Term(Node):
        note: str = ""

    class Pair(Term):
        left: int
        right: int

    class Sum(Pair):
        carry: bool = False

    assert Sum.__match_args__ == ("left", "right", "carry")
    assert repr(Sum(1, 2, note="n")) == "Sum(1, 2, False, note='n')"
    with pytest.raises(SchemaError, match="give note= by keyword"):
        Sum(1, 2, True, "n")


def test_dicts_are_frozen_at_any_depth():
    class Tables(Node):
        tables: tuple[Mapping[str, Mapping[str, Expr]], ...]

    tables = Tables(({"a": OrderedDict(b=X)},))
    assert [*tables.walk(Var)] == [X]


def test_a_number_too_long_for_decimals_has_a_repr():
    assert eval(repr(Const(10**5000))) == Const(10**5000)


def test_a_production_in_use_cannot_become_a_nonterminal():
    with pytest.raises(SchemaError, match="Zero cannot extend Const"):

        class Zero(Const): ...


def test_a_hook_that_would_never_run_is_refused():
    with pytest.raises(SchemaError, match=r"Even\.__post_init__"):

        class Even(Node):
            def __post_init__(self): ...


def test_an_invariant_that_returns_nothing_is_named():
    silent = Language("Silent", Expr, [Var], invariants={"it holds": lambda tree: None})
    with pytest.raises(SchemaError, match="'it holds' of Silent must return a bool"):
        silent.validate(X)


def test_an_annotation_travels_with_its_marks_and_its_new_types():
    Tag = NewType("Tag", str)

    class Jump(Node):
        label: Annotated[Tag, "use"] | None
        others: tuple[Tag, ...]

    label, others = cloudpickle.loads(cloudpickle.dumps(SHAPES[Jump].fields))
    tag = others.annotation.__args__[0]
    assert (tag.__name__, tag.__supertype__) == ("Tag", str)
    assert label.annotation == Annotated[tag, "use"] | None
    assert fingerprint(SHAPES[Jump].fields) == fingerprint(SHAPES[Jump].fields)
