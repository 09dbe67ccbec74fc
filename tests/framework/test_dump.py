import enum
import math
from collections.abc import Mapping
from typing import Literal

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from stagewise import FrozenMap, Language, Node, SourceError, Span
from stagewise.framework.nodes.printer import lines
from tests.framework.toy import Add, Assign, Block, Call, Const, Statements, Var, While


class Colour(enum.StrEnum):
    RED = "red"


class Mode(enum.IntFlag):
    READ = 1
    WRITE = 2


Spaced = enum.Enum("Spaced", ["two words"])
Scalar = int | float | str | bytes | bool | Colour | Mode | Spaced | None


class Everything(Node):
    scalar: Scalar = 0
    rows: tuple[tuple[Scalar, ...], ...] = ()
    table: Mapping["Scalar | Everything", "Scalar | Everything"] = FrozenMap()
    pair: tuple[Literal["a", 1], int] = ("a", 0)


All = Language("All", Everything, [Everything])

scalars = st.one_of(
    st.integers(), st.floats(), st.text(), st.binary(), st.booleans(), st.none(),
    st.sampled_from([Colour.RED, Mode(0), Mode(1), Mode(3), *Spaced]),
)  # fmt: skip
rows = st.lists(st.lists(scalars).map(tuple), max_size=3).map(tuple)
small = scalars | st.builds(Everything, scalars)
seeded = settings(derandomize=True, deadline=None, database=None)

LOOP = Block(
    (
        Assign("x", Call("f", (Const(1), Var("y", type="int")))),
        While(Var("x"), Block((Assign("x", Call("g")), Assign("y", Const(-2))))),
    )
)
TEXT = """\
(Block
  [(Assign "x" (Call "f" [(Const 1) (Var "y" type="int")]))
   (While (Var "x")
     (Block
       [(Assign "x" (Call "g"))
        (Assign "y" (Const -2))]))])"""


@seeded
@given(st.builds(Everything, scalars, rows, st.dictionaries(small, small, max_size=3)))
@example(Everything("\ud83d\ude00 \x1b[0m ; \\\" ' \u2028", ((b'\xff\\"\n', -0.0, math.nan),)))
@example(Everything(False, pair=(1, 2)))
def test_every_kind_of_field_reads_back(tree):
    text = All.unparse(tree)
    assert All.parse(text) == tree
    assert text.replace("\n", "").isprintable()


def test_an_integer_too_long_for_decimal_reads_back():
    assert All.parse(All.unparse(Everything(-(10**5000)))).scalar + 10**5000 == 0


def test_a_dump_has_one_statement_a_line_and_no_trailing_defaults():
    assert Statements.unparse(LOOP) == TEXT


def test_a_long_node_is_broken_to_the_width():
    tree = Assign("x", Call("f", tuple(Add(Var("name"), Const(n)) for n in range(20))))
    assert max(map(len, Statements.unparse(tree).splitlines())) <= 100


def test_comments_are_ignored_and_any_field_may_be_named():
    text = '; a note\r\n(Assign value=(Const 1) ; another\r\n name="a;b") ; the end'
    assert Statements.parse(text) == Assign("a;b", Const(1))


def test_parsed_nodes_know_their_place_in_the_text():
    assert Statements.parse(TEXT).body[1].test.span == Span(3, 11, 3, 20)


def test_each_line_knows_the_nodes_that_start_on_it():
    printed = lines(LOOP)
    assert [node for line in printed for node in line.nodes] == [*LOOP.walk()]
    assert [len(line.nodes) for line in printed] == [1, 4, 2, 1, 2, 2]


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("", (1, 1), "expected a tree of Statements"),
        ('\n  (Asign "x")', (2, 3), "no production 'Asign'; did you mean 'Assign'"),
        ("(Block [", (1, 8), "never closed"),
        ("(Block [))", (1, 9), r"unexpected '\)'; expected '\]'"),
        ("(Block []) (Block [])", (1, 12), "the text goes on"),
        ("(Block [] [])", (1, 11), "no more fields"),
        ("(Block bdy=[])", (1, 12), "did you mean 'body'"),
        ("(Block [] body=[])", (1, 16), "given twice"),
        ("(Block body=)", (1, 13), "expected a value"),
        ("(Block)", (1, 1), "Block.body is missing"),
        ('(Assign "x" 3)', (1, 13), "Assign.value holds Expr, not int 3"),
        ("(Assign x)", (1, 9), "a string needs quotes"),
        ('(Assign "x', (1, 9), "does not end"),
        (r'(Assign "\q")', (1, 9), "the escapes are"),
        (r'(Assign "\Uffffffff")', (1, 9), "out of range"),
        ("(Block {1 2})", (1, 11), "key: value"),
        ("(Block " + "[" * 200, (1, 108), "at most 100 deep"),
        (" (Const 1)", (1, 2), "the root of Statements is Stmt"),
    ],
)
def test_a_mistake_is_reported_at_its_place(text, place, message):
    with pytest.raises(SourceError, match=message) as caught:
        Statements.parse(text)
    assert (caught.value.line, caught.value.column) == place


def test_a_broken_narrowing_is_reported_at_its_node():
    narrow = Statements.extend("Narrow", narrow={While: {"test": Const}})
    with pytest.raises(SourceError, match=r"3:4: Narrow narrows While\.test"):
        narrow.parse(TEXT)


@seeded
@given(st.integers(0, len(TEXT)), st.integers(0, 3), st.text('()[]{}":=;\\b1.x\0\n', max_size=3))
def test_a_damaged_dump_gives_a_tree_or_a_located_error(at, lost, added):
    try:
        assert Statements.parse(TEXT[:at] + added + TEXT[at + lost :]) in Statements
    except SourceError as error:
        assert error.line >= 1
