"""A limit on the time that one pass may take, so that one that loops or blocks is blamed."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 1.0  # if a pass catches `Stalled`, it is raised again after this many seconds
# A thread that used less than this share of a tick is taken to be blocked, and is charged the whole
# tick. Otherwise it is charged only its CPU time.
IDLE = 0.02


class Stalled(BaseException):
    """Raised inside a slow pass, so its traceback shows where. `except Exception` misses it."""


class Patience:
    """A time limit. It ignores time spent waiting for a core, so a busy machine blames no pass.

    There is no limit where there are no signals: on Windows, and outside the main thread.
    """

    def __init__(self, seconds: float | None) -> None:
        self._seconds = seconds or math.inf
        self._tick, self._left = max(self._seconds / 10, 0.01), math.inf
        self._computed: float | None = None  # the thread's CPU time at this limit's last tick

    @contextmanager
    def ticking(self) -> Iterator[None]:
        """Run the timer. Starting it costs more than most passes, so many `with self` share one."""
        is_main = threading.current_thread() is threading.main_thread()
        if not (self._seconds < math.inf and hasattr(signal, "setitimer") and is_main):
            yield
            return
        began, outer = time.monotonic(), signal.signal(signal.SIGALRM, self._look)
        alarm, interval = signal.setitimer(signal.ITIMER_REAL, self._tick, self._tick)
        try:
            yield
        finally:
            self._left = math.inf
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, outer)
            if alarm:  # restore the caller's own timer, such as a test's timeout
                remaining = alarm - (time.monotonic() - began)
                signal.setitimer(signal.ITIMER_REAL, max(remaining, 1e-6), interval)

    def __enter__(self) -> None:
        self._left, self._computed = self._seconds, None

    def __exit__(self, *_: object) -> None:
        self._left = math.inf

    def _look(self, *_: object) -> None:
        before, self._computed = self._computed, time.thread_time()
        if before is not None:
            spent = self._computed - before
            self._left -= spent if spent > IDLE * self._tick else self._tick
        if self._left <= 0:
            self._left = GRACE
            raise Stalled(f"did not finish within {self._seconds:.3g} seconds")


@contextmanager
def patience(seconds: float | None) -> Iterator[None]:
    limit = Patience(seconds)
    with limit.ticking(), limit:
        yield
