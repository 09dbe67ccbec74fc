"""What z3 is told of each operator, against the interpreter."""

from itertools import product
from random import Random

import pytest
import z3

from stagewise.compiler import compile, execute
from stagewise.languages import syntax as s
from stagewise.languages.operators import BINARY, UNARY
from stagewise.languages.semantics import SEMANTICS, SHORT, printing
from stagewise.rules.semantics import OVERFLOW, Semantics
from stagewise.rules.terms import Call, Make, Name, Value, operation
from stagewise.rules.words import Trapped, is_pow2, log2
from stagewise.tools.proving.symbolic import Evaluation, World

a, b, c = map(s.Var, "abc")
QUOTIENT = s.Binary("/", b, c)
EXPRESSIONS = [
    *(s.Binary(op, a, b) for op in BINARY),
    *(s.Unary(op, a) for op in UNARY),
    s.Not(a),
    s.And(a, QUOTIENT),
    s.Or(a, QUOTIENT),
    s.Cond(a, QUOTIENT, s.Binary("*", b, b)),
    s.Binary("+", s.Checked(a, -1, 2), QUOTIENT),
]


def term_of(value):
    if isinstance(value, s.Var):
        return Name(value.name)
    if not isinstance(value, s.Expr):
        return Value(value)
    return Make(type(value), tuple(term_of(getattr(value, x)) for x in value.__match_args__))


def samples(semantics):
    low, high, random = semantics._words.low, semantics._words.high, Random(0)
    edges = [0, 1, -1, 2, -3, 15, 16, 31, 32, -32, low, low + 1, high]
    pairs = [*product(edges, edges)]
    pairs += [(random.randint(low, high), random.randint(low, high)) for _ in range(20)]
    return [{"a": a, "b": b, "c": random.choice([0, 2, -1])} for a, b in pairs]


def meaning(term, semantics):
    """A function from the values of the names to what z3 makes of the term."""
    world = World(semantics, {})
    evaluation = Evaluation(world)
    value = evaluation.value(term)

    def at(values):
        pairs = [(world.variable(name), world.number(n)) for name, n in values.items()]
        found, trap = (z3.simplify(z3.substitute(x, pairs)) for x in (value, evaluation.trap))
        if code := trap.as_long():
            kind = next(kind for kind, n in world.kinds.items() if n == code)
            return kind if kind == OVERFLOW else f"the trap {kind!r}"
        return found.as_signed_long() if z3.is_bv(found) else found.as_long()

    return at


@pytest.mark.parametrize("semantics", [SEMANTICS, SHORT], ids=["wrap32", "trap16"])
@pytest.mark.parametrize("e", EXPRESSIONS, ids=lambda e: getattr(e, "op", type(e).__name__))
def test_an_operator_means_what_the_interpreter_says(e, semantics):
    by_z3 = meaning(term_of(e), semantics)
    for values in samples(semantics):
        assert by_z3(values) == semantics._evaluate(e, values), values


@pytest.mark.parametrize("op", BINARY)
def test_the_short_machine_overflows_no_sooner_than_z3_says(op):
    by_z3 = meaning(term_of(e := s.Binary(op, a, b)), SHORT)
    for values in Random(op).sample(samples(SHORT), 25):
        if (expected := by_z3(values)) != OVERFLOW:
            outcome = execute(compile(printing(e, values), target="csc488", level=0))
            assert (
                f"the trap {outcome.trap!r}" if outcome.trap else int(outcome.stdout)
            ) == expected


@pytest.mark.parametrize("width", [None, 12, 64])
@pytest.mark.parametrize("op", ["+", "*", "/", "%", "<", "<<", ">>"])
def test_a_formula_means_to_z3_what_it_does_as_the_rule_fires(op, width):
    semantics = Semantics(width=width or (8 if op in ("<<", ">>") else None))
    by_z3 = meaning(operation(op, Name("a"), Name("b")), semantics)
    for x, y in product([0, 1, -1, 7, -7, 100], repeat=2):
        try:
            expected = semantics._words.apply(op, x, y)
        except Trapped:
            expected = "the trap 'division by zero'"
        assert by_z3({"a": x, "b": y}) == expected


@pytest.mark.parametrize("function", [is_pow2, log2])
def test_a_function_means_to_z3_what_it_does_as_the_rule_fires(function):
    by_z3 = meaning(Call(function.__name__, (Name("a"),)), SEMANTICS)
    for n in [(1 << k) + d for k in range(1, 31) for d in (-1, 0, 1)] + [2**31 - 1]:
        assert by_z3({"a": n}) == function(n)
    assert by_z3({"a": -(2**31)}) == (0 if function is is_pow2 else "the trap 'no value'")
