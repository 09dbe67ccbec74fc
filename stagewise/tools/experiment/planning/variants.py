"""Pipelines that differ from one pipeline only in its optional passes."""

import contextlib
import itertools
from collections.abc import Sequence
from random import Random

from stagewise.framework import Pass, Pipeline, SchemaError
from stagewise.framework.passes.passes import base_name
from stagewise.tools.driver.pipelines import is_movable, leaving_out, places_of

TRIES = 20  # draws for each order that is asked for, since there may not be that many


def optional_names(passes: Pipeline) -> list[str]:
    return list(dict.fromkeys(base_name(each) for each in passes if each.optional))


def ablations(passes: Pipeline) -> dict[str, Pipeline]:
    """`without NAME` for each optional pass that can be left out, in all its places at once.

    So too for each rule of a plugin that has several.
    """
    places = {
        name: [each.name for each in passes if each.optional and base_name(each) == name]
        for name in optional_names(passes)
    }
    places |= {name: places_of(name, passes) for name in plugged_rules(passes)}
    found = {}
    for name, left_out in places.items():
        with contextlib.suppress(SchemaError):
            found[f"without {name}"] = leaving_out(passes, left_out)
    return found


def plugged_rules(passes: Pipeline) -> list[str]:
    """`PASS.RULE`, for the passes of several rules that the compiler does not vouch for."""
    several = [each for each in passes if len(each.rules) > 1 and not each._trusted]
    return [*dict.fromkeys(f"{base_name(each)}.{rule}" for each in several for rule in each.rules)]


def required(passes: Pipeline) -> Pipeline:
    """Without the optional passes that keep their stage."""
    return leaving_out(passes, [each.name for each in passes if is_movable(each)])


def orders(passes: Pipeline, count: int, seed: int = 0) -> dict[str, Pipeline]:
    """`order 1` to `order COUNT`: other legal orders, all different, or as many as were found.

    An optional pass stays at its stage, and after the passes that it must follow.
    """
    random, parts = Random(seed), stretches(passes)
    seen = {order_key(list(passes))}
    found: dict[str, Pipeline] = {}
    for _ in range(TRIES * count):
        order = [each for stretch in parts for each in _shuffled(stretch, random)]
        if order_key(order) not in seen and len(found) < count:
            seen.add(order_key(order))
            found[f"order {len(found) + 1}"] = Pipeline(*order)
    return found


def stretches(passes: Pipeline) -> list[list[Pass]]:
    """The longest runs of passes that keep their stage, and alone each pass that does not."""
    runs = itertools.groupby(passes, lambda each: each.source is each.target or each.name)
    return [list(run) for _, run in runs]


def order_key(order: Sequence[Pass]) -> tuple[str, ...]:
    """Equal for two orders that differ only in which copy of a pass stands where."""
    return tuple(f"{base_name(each)} {each.options}" for each in order)


def _shuffled(stretch: list[Pass], random: Random) -> list[Pass]:
    left, order = list(stretch), []
    while left:
        ready = [each for index, each in enumerate(left) if not _waits(each, left[:index])]
        order.append(ready[int(random.random() * len(ready))])  # the same in every Python
        left.remove(order[-1])
    return order


def _waits(placed: Pass, earlier: list[Pass]) -> bool:
    """Required passes keep their order, and a pass waits for those that it must follow."""
    is_behind = not placed.optional and any(not each.optional for each in earlier)
    return is_behind or any(base_name(each) in placed.after for each in earlier)
