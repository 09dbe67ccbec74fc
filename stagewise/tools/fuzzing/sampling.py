"""Examples from a strategy, the same ones in every process."""

from typing import Any
from unittest import mock

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.internal.conjecture import data
from hypothesis.strategies import SearchStrategy


def sample(strategy: SearchStrategy[Any], count: int) -> list[Any]:
    """`count` examples, or all that the strategy has if that is fewer."""
    found: list[Any] = []

    @settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def collect(example: Any) -> None:
        found.append(example)

    # Hypothesis mixes in the constants of whatever modules are loaded, and has no setting for it.
    provider = vars(data).get("HypothesisProvider", mock.Mock())
    with mock.patch.object(provider, "_maybe_draw_constant", _no_constant, create=True):
        collect()
    return found


def _no_constant(*_: object, **__: object) -> None:
    return None
