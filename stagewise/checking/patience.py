"""A limit on the time that one pass may take, so that one that loops is blamed like any other."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 10.0  # seconds of CPU time; a pass takes milliseconds on a generated program
GRACE = 1.0  # for cleaning up, before a pass that caught `Stalled` gets it again


class Stalled(Exception):
    """Raised inside the pass, so that its traceback shows the loop."""


@contextmanager
def patience(seconds: float | None) -> Iterator[None]:
    """There is no limit where there are no signals: on Windows, and outside the main thread."""
    can_signal = (
        hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    )
    if seconds is None or not can_signal:
        yield
        return
    deadline = time.thread_time() + seconds

    def look(*_: object) -> None:
        nonlocal deadline
        if time.thread_time() >= deadline:  # the timer counts the time of other threads too
            deadline = time.thread_time() + GRACE
            raise Stalled(f"did not finish within {seconds:.3g} seconds")

    outer = signal.signal(signal.SIGVTALRM, look)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds / 10)
    try:
        yield
    finally:
        deadline = math.inf
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, outer)
