"""Fields that hold sets, other numbers and a user's own values, and lists given for tuples."""

import copy
import enum
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stagewise import Language, Node, SchemaError, SourceError, fresh, transform
from tests.framework.toy import Call, Const, Expr, Var, python


class Sign(enum.Enum):
    SIGNED = 1
    UNSIGNED = 2


class Word(NamedTuple):
    bits: int
    sign: Sign


@dataclass(frozen=True)
class Opaque: ...


@dataclass(frozen=True)
class Register:
    name: str
    holds: Word | Opaque = field(kw_only=True)
    aliases: frozenset[str] = frozenset()


class Mask:
    def __init__(self, bits):
        self.bits = bits

    def __hash__(self):
        return self.bits

    def unparse(self):
        return f"{self.bits:b}"

    @classmethod
    def parse(cls, text):
        return cls(int(text, 2))


Value = int | bool | float | str | Fraction | Decimal | complex | Word | Opaque | Register | Mask


class Datum(Node):
    value: Value | frozenset[Value | tuple[int, ...]] | Mapping[Value, Value]


class Let(Expr):
    bindings: tuple[tuple[str, Expr], ...]
    live: frozenset[str] = frozenset()
    word: Word | None = None


Data = Language("Data", Datum, [Datum])
BYTE, X = Word(8, Sign.UNSIGNED), Var("x")

NAMES = st.text(max_size=3)
WORDS = st.builds(Word, st.integers(), st.sampled_from(Sign))
REGISTERS = st.builds(
    Register, NAMES, holds=WORDS | st.just(Opaque()), aliases=st.frozensets(NAMES)
)
KEYS = st.one_of(st.integers(), st.booleans(), NAMES, st.fractions(), WORDS, REGISTERS)
VALUES = KEYS | st.decimals() | st.complex_numbers() | st.builds(Mask, st.integers(0, 99))


@settings(derandomize=True, deadline=None, database=None)
@given(VALUES | st.frozensets(KEYS | st.tuples(st.integers())) | st.dictionaries(KEYS, VALUES))
def test_a_value_survives_a_dump_a_pickle_and_a_copy(value):
    tree = Datum(value)
    for same in (
        Data.parse(Data.unparse(tree)),
        pickle.loads(pickle.dumps(tree)),
        copy.deepcopy(tree),
    ):
        assert (same, hash(same), Data.unparse(same)) == (tree, hash(tree), Data.unparse(tree))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ({10, 9, "b", "a"}, '#{9 10 "a" "b"}'),
        (Fraction(1, 3), "(#Fraction 1 3)"),
        (Decimal("1.10"), '(#Decimal "1.10")'),
        (2j, "(#complex 0.0 2.0)"),
        (Register("al", holds=BYTE), '(#Register "al" (#Word 8 Sign.UNSIGNED) #{})'),
        (Mask(5), '(#Mask "101")'),
    ],
)
def test_a_dump_spells_each_kind_of_value(value, text):
    assert Data.unparse(Datum(value)) == f"(Datum {text})"


def test_repr_is_the_constructor_call():
    assert repr(Datum({"b", "a", Fraction(1, 2)})) == "Datum(frozenset({'a', 'b', Fraction(1, 2)}))"


@pytest.mark.parametrize(
    ("one", "other"),
    [({1}, {True}), ({0.0}, {-0.0}), (Decimal("1.0"), Decimal(1)), (Fraction(1), 1)],
)
def test_values_that_python_holds_equal_differ_if_their_dumps_do(one, other):
    assert Datum(one) != Datum(other)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(#Fraction 1 0)", "1:8: this is no Fraction: ZeroDivisionError"),
        ("(#Fraction 1)", r"Fraction\(numerator, denominator\) was given 1 values"),
        ('(#Word 8 "u")', r"1:17: Word\.sign holds Sign"),
        ("(#Ward 8)", "Datum holds no value of a class 'Ward'; did you mean 'Word'"),
        ('(#Mask "2")', "this is no Mask: ValueError"),
        ('#{(#Decimal "sNaN")}', "1:10: .*hash"),
        ("#{1 2]", "expected '}'"),
    ],
)
def test_a_wrong_value_in_a_dump_is_refused_at_its_place(text, message):
    with pytest.raises(SourceError, match=message):
        Data.parse(f"(Datum {text})")


def test_lists_and_sets_are_frozen_at_any_depth():
    made = Let([["x", Call("f", [X])]], {"x"})
    assert made == Let((("x", Call("f", (X,))),), frozenset("x"))
    assert made.contains(Var)
    assert made.replace(bindings=[]) == Let((), {"x"})
    assert made.replace(bindings=[*made.bindings]) is made


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Call("f", [X, 1]), r"Call\.args\[1\] holds Expr, not int 1"),
        (lambda: Call("f", {X}), "not set"),
        (lambda: Const([1]), r"holds int, not list \[1\]"),
        (lambda: Let((), "x"), r"holds frozenset\[str\], not str"),
        (
            lambda: Let((), word=BYTE).replace(word=Word([8], Sign.SIGNED)),
            r"Let\.word\.bits holds int, not list",
        ),
    ],
)
def test_a_value_that_does_not_fit_is_refused(make, message):
    with pytest.raises(SchemaError, match=message):
        make()


@dataclass
class Mutable:
    size: int


class Hiding(NamedTuple):
    nodes: tuple[Expr, ...]


@dataclass(frozen=True)
class Chain:
    rest: "Chain | None"


@pytest.mark.parametrize(
    ("annotation", "message"),
    [
        (Mutable, "a field cannot hold Mutable"),
        (object, "a field cannot hold object"),
        (frozenset[Expr], "a frozenset cannot hold a node"),
        (Hiding, r"Hiding\.nodes: a Hiding cannot hold a node"),
        (Chain, r"Chain\.rest: Chain is recursive"),
    ],
)
def test_a_class_that_could_change_or_hide_a_node_is_refused(annotation, message):
    class Holder(Node):
        held: annotation

    with pytest.raises(SchemaError, match=rf"Holder\.held: {message}"):
        Holder(None)


def test_a_fresh_name_is_none_of_those_in_a_set_or_a_record():
    taken = Datum(Register("t.1", holds=BYTE, aliases=frozenset(["t.2"])))
    assert transform(Data)(lambda _: Datum(fresh()))(taken) == Datum("t.3")


def test_a_notebooks_record_travels_with_its_stage():
    sent = python("""
        from __future__ import annotations
        import cloudpickle, dataclasses, fractions, sys
        from stagewise import Language, Node

        @dataclasses.dataclass(frozen=True)
        class Odds: of: fractions.Fraction
        class Guess(Node): odds: frozenset[Odds]
        tree = Guess({Odds(fractions.Fraction(1, 2))})
        sys.stdout.buffer.write(cloudpickle.dumps((Language("L", Guess, [Guess]), tree)))
    """)
    receive = """
        import pickle, sys
        stage, tree = pickle.load(sys.stdin.buffer)
        print(text := stage.unparse(tree), stage.parse(text) == tree)
    """
    assert python(receive, sent).strip() == b"(Guess #{(#Odds (#Fraction 1 2))}) True"
