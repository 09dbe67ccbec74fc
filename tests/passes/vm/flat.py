"""Flat programs built by hand, and generated ones, for the simulated machines."""

from hypothesis import strategies as st

from stagewise.languages import syntax as s
from stagewise.languages.operators import BINARY, LARGEST, SMALLEST
from tests.passes.building import plus, procedure

A, B, G = s.Slot(0), s.Slot(1), s.Shared("g")
GLOBALS = (
    s.Variable("g"),
    s.Variable("words", "word", ((0, 3),)),
    s.Variable("bytes", "byte", ((0, 7),)),
)


def program(*body, procedures=(), variables=GLOBALS):
    return s.Program(variables, tuple(procedures), s.main_program(*body, s.Return()))


# It shows when it is called, and changes all that it can.
NOISY = procedure(
    "noisy",
    2,
    s.PrintNumber(A),
    s.Assign(G, s.Binary("-", G, B)),
    s.Assign(s.Element("words", s.Const(1)), A),
    s.Assign(s.Word("bytes", s.Const(1)), B),
    s.Return(plus(G, 1)),
)

words = st.sampled_from([0, 1, -1, 2, 3, -7, 31, 32, 255, 1 << 30, 123456789, LARGEST, SMALLEST])


def _compound(inner):
    def within(high):
        masked = inner.map(lambda e: s.Binary("&", e, s.Const(3)))
        return st.one_of(masked, inner.map(lambda e: s.Checked(e, 0, high)))

    binary = st.builds(s.Binary, st.sampled_from(list(BINARY)), inner, inner)
    other = st.one_of(
        st.builds(s.Unary, st.sampled_from("-~"), inner),
        st.builds(s.Not, inner),
        st.builds(s.Checked, inner, st.just(-5), st.just(1 << 30)),
        st.builds(s.Element, st.sampled_from(["words", "bytes"]), within(3)),
        st.builds(s.Word, st.just("bytes"), within(4)),
        st.builds(s.Call, st.just("noisy"), st.tuples(inner, inner)),
    )
    return st.booleans().flatmap(lambda is_binary: binary if is_binary else other)


leaves = st.sampled_from([A, B, G, s.ReadByte()]) | words.map(s.Const)
expressions = st.recursive(leaves, _compound, max_leaves=12)


@st.composite
def loops(draw):
    """A loop, long enough to be traced, that stores and prints generated expressions."""
    trips, index = s.Slot(2), s.Binary("&", draw(expressions), s.Const(3))
    cells = [s.Element("words", index), s.Element("bytes", index), s.Word("bytes", index)]
    return program(
        *[s.Assign(place, s.Const(draw(words))) for place in (A, B, G)],
        s.Label("again"),
        s.Assign(draw(st.sampled_from([A, B, G, *cells])), draw(expressions)),
        s.PrintNumber(draw(expressions)),
        s.PrintNumber(s.Binary("^", s.Word("bytes", s.Const(0)), s.Element("words", s.Const(3)))),
        s.Assign(trips, plus(trips, 1)),
        s.Branch("<", trips, s.Const(22), "again"),
        procedures=[NOISY],
    )


def seen(outcome):
    """All of an outcome, where `==` looks only at some."""
    return outcome.stdout, outcome.exit_code, outcome.trap, outcome.line, dict(outcome.counts)
