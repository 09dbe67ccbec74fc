"""What a row is, and how two contestants are timed fairly."""

import gc
import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple


class WrongAnswer(Exception):
    """A contestant's result was wrong, so its time means nothing."""


class Figures(NamedTuple):
    """What each side cost. Less is better."""

    product: float
    peer: float
    unit: str = "s"


@dataclass(frozen=True)
class Row:
    """One comparison. A module of this package lists its own in `ROWS`.

    Its goal is to be `faster` times as fast as the peer, or to cost `at_most` times as much.
    A row with neither is only reported.
    """

    name: str
    peer: str
    measure: Callable[[], Figures]
    faster: float | None = None
    at_most: float | None = None

    def holds(self, figures: Figures) -> bool:
        if self.at_most is not None:
            return figures.product <= self.at_most * figures.peer
        return self.faster is None or figures.product * self.faster <= figures.peer


@dataclass(frozen=True)
class Contestant:
    """Only `run(prepare())` is timed. `answer` turns its result into what is compared."""

    run: Callable[[Any], Any]
    prepare: Callable[[], Any] = lambda: None
    answer: Callable[[Any], Any] = lambda result: result


def race(product: Contestant, peer: Contestant, expected: Any, rounds: int = 5) -> Figures:
    """The least CPU time of each. They take turns, so that a busy machine slows both alike."""
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(timed(product, expected, "stagewise"))
        theirs.append(timed(peer, expected, "the peer"))
    return Figures(min(ours), min(theirs))


def timed(contestant: Contestant, expected: Any, who: str) -> float:
    given = contestant.prepare()
    gc.collect()
    began = cpu_seconds()
    result = contestant.run(given)
    seconds = cpu_seconds() - began
    answer = contestant.answer(result)
    if answer != expected:
        raise WrongAnswer(f"{who} gave {answer!r:.200}, not {expected!r:.200}")
    return seconds


def cpu_seconds() -> float:
    """Of this process and of the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
