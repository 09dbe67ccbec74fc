"""A limit on the time that one pass may take, so that one that loops or blocks is blamed."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 10.0  # seconds; a pass takes milliseconds on a generated program
GRACE = 1.0  # for cleaning up, before a pass that caught `Stalled` gets it again
IDLE = 0.02  # a thread that gets less of a core than this is blocked, and not merely kept waiting


class Stalled(BaseException):
    """Raised inside the pass, so that its traceback shows where. `except Exception` lets it by."""


@contextmanager
def patience(seconds: float | None) -> Iterator[None]:
    """It counts the time spent computing or blocked, so a busy machine gets no pass blamed.

    There is no limit where there are no signals: on Windows, and outside the main thread.
    """
    can_signal = (
        hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    )
    if seconds is None or not can_signal:
        yield
        return
    tick, left = max(seconds / 10, 0.01), seconds
    began, computed = time.monotonic(), time.thread_time()

    def look(*_: object) -> None:
        nonlocal left, computed
        before, computed = computed, time.thread_time()
        left -= computed - before if computed - before > IDLE * tick else tick
        if left <= 0:
            left = GRACE
            raise Stalled(f"did not finish within {seconds:.3g} seconds")

    outer = signal.signal(signal.SIGALRM, look)
    alarm, interval = signal.setitimer(signal.ITIMER_REAL, tick, tick)
    try:
        yield
    finally:
        left = math.inf
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, outer)
        if alarm:  # the caller's own, such as a test's timeout
            remaining = alarm - (time.monotonic() - began)
            signal.setitimer(signal.ITIMER_REAL, max(remaining, 1e-6), interval)
