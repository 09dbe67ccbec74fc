"""Whatever notation is accepted reads back whatever it writes."""

from contextlib import suppress
from random import Random

import pytest

from stagewise import SchemaError, SourceError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.shape import SHAPES
from tests.notation.shapes import *  # noqa: F403

# ruff: noqa: F405

KEYWORDS = "if else end x r b ( ) [ ] , : = - + . .. < <- # ; ' //".split()  # noqa: SIM905
VALUES = {
    str: [
        *KEYWORDS,
        "",
        "a b",
        "1",
        "-1",
        "inf",
        "none",
        "RED",
        "x.1",
        "r0",
        "é",
        "\n",
        '"',
        "Nil",
    ],
    int: [0, 1, -1, 10**20],
    float: [1.5, -0.0, 1e30, float("-inf"), float("nan")],
    bytes: [b"", b"a\xff"],
    bool: [True, False],
    type(None): [None],
    Colour: [*Colour],
    Point: [Point(-1, "end"), Point(0, "x")],
}
USUAL = {**INFIX, **BLOCKS, Real: "{value}", Eval: "{value}", Do: "do\n  {body}\nend"}


def form(random, production):
    def gap():
        return random.choice(
            ["", " ", " ", " ", f" {random.choice(KEYWORDS)} "] * 4 + ["\n", "\n  "]
        )

    def hole(field):
        options = kinds.options(field.kind)
        is_list = isinstance(field.kind, kinds.Many | kinds.SetOf | kinds.Table)
        pair = f": {{}}{gap()}{{}}" if field.name in ("bindings", "fields", "point") else ""
        text = f"{{{field.name}{pair}{random.choice(['', ', ...', '|...', '...']) * is_list}}}"
        is_optional = (is_list or kinds.Scalar(type(None)) in options) and random.random() < 0.3
        return f"{{{field.name}?{random.choice(KEYWORDS)}{gap()}{text}}}" if is_optional else text

    if production in USUAL and random.random() < 0.7:
        return USUAL[production]
    inside = "".join(gap() + hole(field) for field in SHAPES[production].fields)
    return random.choice(["%s%s", "%s%s", "(%s%s)", "[%s%s]"]) % (random.choice(KEYWORDS), inside)


def value(random, kind, depth):
    def some(item):
        return [value(random, item, depth) for _ in range(random.randrange(4))]

    match kind:
        case kinds.Child(cls):
            pool = PRODUCTIONS if depth else [Number, Var, Label]
            chosen = random.choice([each for each in pool if issubclass(each, cls)])
            return chosen(*[value(random, f.kind, depth - 1) for f in SHAPES[chosen].fields])
        case kinds.AnyOf(options):
            return value(random, random.choice(options), depth)
        case kinds.Exactly(literal):
            return literal
        case kinds.Many(item) | kinds.SetOf(item):
            return (tuple if isinstance(kind, kinds.Many) else frozenset)(some(item))
        case kinds.Fixed(items):
            return tuple(value(random, item, depth) for item in items)
        case kinds.Table(key, item):
            return dict(some(kinds.Fixed((key, item))))
    return random.choice(VALUES[kind.cls])


def accepted(random):
    """A stage with each of some random forms that the forms before it allow."""
    forms = {Top: random.choice(["top\n  {body}", "top {body, ...}"])}
    settings = {"comment": random.choice([None, "#", "//"]), "precedence": [], "labels": []}
    language = stage(forms, Top, **settings)
    for production in random.sample(PRODUCTIONS[:-1], len(PRODUCTIONS) - 1):
        row = [(random.choice(["left", "right", "none"]), production)] * issubclass(
            production, Expr
        )
        changed = settings | {
            "precedence": settings["precedence"] + row * random.randrange(2),
            "labels": settings["labels"] + [Label] * (production is Label),
        }
        with suppress(SchemaError):
            language = stage(
                more := {**forms, production: form(random, production)}, Top, **changed
            )
            forms, settings = more, changed
    return language, len(forms)


@pytest.mark.parametrize("seed", range(30))
def test_an_accepted_notation_reads_back_each_tree_and_locates_each_mistake(seed):
    random = Random(seed)
    language, forms = accepted(random)
    assert forms > 3
    for _ in range(30):
        tree = value(random, kinds.Child(Top), random.randint(1, 4))
        text = language.show(tree)
        assert language.parse(text) == tree, text
        at = random.randrange(len(text))
        try:
            language.parse(
                text[:at] + random.choice([*KEYWORDS, "\n", "\\(", "\0"]) + text[at + 1 :]
            )
        except SourceError as error:
            assert error.line > 0
