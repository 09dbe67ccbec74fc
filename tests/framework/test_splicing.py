from collections.abc import Mapping

import pytest

from stagewise import Hoisting, Language, Node, Pipeline, SchemaError, rewrite, rule, transform


class Step(Node): ...


class Value(Node): ...


class Beep(Step):
    pitch: int


class Chord(Step):
    size: int


class Group(Step, sequence=True):
    steps: tuple[Step, ...] = ()


class Fork(Step):
    ways: tuple[Step, Step]


class Menu(Step):
    choices: Mapping[str, Step]


class Guards(Step):
    arms: tuple[tuple[int, Step, tuple[Step, ...]], ...] | None


class Either(Step):
    what: Value | Step


Tunes = Language("Tunes", Step, [Beep, Chord, Group, Fork, Menu, Guards, Either])
A, B = Beep(0), Beep(1)


def spread(s: Chord):
    return [Beep(pitch) for pitch in range(s.size)]


WAYS = {
    "bottom-up": rewrite(Tunes, Tunes)(spread),
    "top-down": rewrite(Tunes, Tunes, top_down=True)(spread),
    "hoisting": rewrite(Tunes, Tunes, hoisting=Hoisting(Step, Value, lambda e, _: e))(spread),
    "rule": rule(spread),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("before", "after"),
    [
        (Fork((Chord(0), Chord(2))), Fork((Group(), Group((A, B))))),
        (Fork((Chord(1), B)), Fork((A, B))),
        (Menu({"a": Chord(2), "b": Chord(0)}), Menu({"a": Group((A, B)), "b": Group()})),
        (Guards(((7, Chord(2), (Chord(2), A)),)), Guards(((7, Group((A, B)), (A, B, A)),))),
        (Either(Chord(2)), Either(Group((A, B)))),
    ],
)
def test_several_statements_stay_in_the_place_of_the_one_they_replace(way, before, after):
    assert WAYS[way](before) == after


def test_a_rule_that_is_called_on_a_map_wraps_its_results():
    assert WAYS["rule"](Menu({"a": Chord(2)}).choices) == {"a": Group((A, B))}


def test_with_no_sequence_production_several_statements_are_refused():
    class Bare(Node): ...

    class One(Bare): ...

    class Two(Bare):
        pair: tuple[Bare, Bare]

    @rule
    def double(s: One):
        return [s, s]

    with pytest.raises(SchemaError, match=r"Two\.pair holds tuple\[Bare, Bare\]"):
        double(Two((One(), One())))


@pytest.mark.parametrize("hoisting", [None, Hoisting(Step, Value, lambda e, _: e)])
def test_a_node_that_is_rebuilt_equal_has_not_fired(hoisting):
    @rewrite(Tunes, Tunes, hoisting=hoisting)
    def clip(s: Beep):
        return [Beep(min(s.pitch, 5))]

    @transform(Tunes, Tunes)
    def copy(tree):
        return Tunes.parse(Tunes.unparse(tree))

    steps = Pipeline(clip, clip, copy).steps(Group((A, Beep(9), B)))
    assert [step.fired for step in steps] == [1, 0, 0]


def test_two_keys_of_a_map_may_not_become_one():
    class Keyed(Step):
        steps: Mapping[Step, int]

    stage = Language("Keys", Step, [Beep, Keyed])

    @rewrite(stage, stage)
    def flatten(step: Beep):
        return Beep(0)

    with pytest.raises(SchemaError, match="same key"):
        flatten(Keyed({Beep(1): 1, Beep(2): 2}))
