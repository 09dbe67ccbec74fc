"""The budget of one run of an interpreter or a machine."""

import time

from stagewise.framework.nodes.errors import LimitError


class Meter:
    """Counts steps, and ends a run that passes its limit of steps or seconds."""

    def __init__(self, steps: int | None = None, seconds: float | None = None) -> None:
        self.steps = steps
        self.seconds = seconds
        self.used = 0
        self.counts: dict[str, int] = {}  # what a machine counted, such as jumps
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def spend(self, steps: int = 1) -> None:
        """Raise `LimitError` once a limit is passed. A fast loop may spend in batches."""
        self.used += steps
        if self.steps is not None and self.used > self.steps:
            raise LimitError(f"the program did not end within {self.steps:,} steps")
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise LimitError(f"the program did not end within {self.seconds:g} seconds")
