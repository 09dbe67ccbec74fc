"""A hill climb over the order and repetition of optional passes, judged on held-out programs."""

import contextlib
import math
from collections.abc import Callable, Mapping
from random import Random
from typing import NamedTuple

from stagewise.framework import Pass, Pipeline, SchemaError
from stagewise.tools.driver.pipelines import is_movable
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.subject import Row, Subject
from stagewise.tools.experiment.measuring.summary import means, ratios
from stagewise.tools.experiment.planning.variants import TRIES, order_key, stretches

BATCH = 8  # neighbours measured at once; fixed, so that the number of jobs changes nothing
MOST_EDITS = 3
DROP_ONE_IN = 8

Order = list[list[Pass]]  # a pipeline's stretches, whose passes keep their first names


class Found(NamedTuple):
    order: list[Pass]
    searched: list[str]  # the programs that guided the search
    held_out: list[str]
    history: list[float]  # the best ratio so far, at the start and after each candidate


def search(
    rows: Callable[[Mapping[str, Subject], Mapping[str, Pipeline]], list[Row]],
    subjects: Mapping[str, Subject],
    start: Pipeline,
    metric: str,
    budget: int,
    seed: int,
    progress: Callable[[int], object],
) -> Found:
    """Measure at most `budget` pipelines. One that breaks any program is never taken."""
    random = Random(seed)
    usable = list(ratios(rows(subjects, {"": start}), "", metric).get("", ()))
    if len(usable) < 2:
        raise StudyError(
            "a search needs two programs whose rows are ok, so as to hold one out, but there "
            f"{'is one' if usable else 'are none'}; without --search, the study shows any faults"
        )
    if not any(map(is_movable, start)):
        raise StudyError("a search needs optional passes, and this pipeline has none")
    held_out = sorted(sorted(usable, key=lambda _: random.random())[: max(1, len(usable) // 3)])
    searched = {name: subjects[name] for name in usable if name not in held_out}

    original = best = stretches(start)
    seen, history = {order_key(list(start))}, [1.0]
    while len(history) <= budget:
        batch: dict[str, tuple[Order, Pipeline]] = {}
        for _ in range(TRIES * BATCH):
            order = _neighbour(best, original, random)
            if order_key(_flat(order)) not in seen:
                seen.add(order_key(_flat(order)))
                with contextlib.suppress(SchemaError):  # it breaks some pass's `after`
                    batch[str(len(seen))] = order, Pipeline(*_flat(order))
            if len(batch) == min(BATCH, budget + 1 - len(history)):
                break
        if not batch:
            break
        candidates = {"": start} | {name: passes for name, (_, passes) in batch.items()}
        found = ratios(rows(searched, candidates), "", metric)
        scores = means({name: each for name, each in found.items() if len(each) == len(searched)})
        for name, (order, _) in batch.items():
            if scores.get(name, math.inf) < history[-1]:
                best = order
            history.append(min(history[-1], scores.get(name, math.inf)))
        progress(len(history) - 1)
    return Found(_flat(best), list(searched), held_out, history)


def _flat(order: Order) -> list[Pass]:
    return [each for stretch in order for each in stretch]


def _neighbour(order: Order, original: Order, random: Random) -> Order:
    """Move or repeat a few optional passes, each within its own stretch; or drop one.

    A drop stands alone, so that a pass is lost only if it does harm. Otherwise the gain of another
    edit would carry off passes that only the held-out programs need.
    """

    def below(limit: int) -> int:
        return int(random.random() * limit)  # the same in every Python

    order = [list(stretch) for stretch in order]
    movable = [(i, each) for i, run in enumerate(original) for each in run if is_movable(each)]
    some = [("move", "repeat")[below(2)] for _ in range(1 + below(MOST_EDITS))]
    for edit in some if below(DROP_ONE_IN) else ["drop"]:
        index, chosen = movable[below(len(movable))]
        stretch = order[index]
        if edit != "repeat" and chosen in stretch:
            stretch.remove(chosen)
        if edit != "drop":
            stretch.insert(below(len(stretch) + 1), chosen)
    return order
