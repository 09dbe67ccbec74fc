"""The one owner of the recursion limit and the cycle collector."""

import gc
import sys
import threading

FRAMES = 1_000_000
MANY, TOO_MANY = 5_000, 1_000_000  # objects that were made while the collector was paused


class _Guard:
    """Counts its users across threads. The last one out restores what the first one found."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users = 0
        self._limit = 0
        self._collecting = False
        self._unscanned = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit, self._collecting = sys.getrecursionlimit(), gc.isenabled()
                sys.setrecursionlimit(max(self._limit, FRAMES))
                gc.disable()
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._limit)
                if self._collecting:
                    try:
                        self._promote()
                    finally:  # an interrupt may arrive during a collection
                        gc.enable()

    def _promote(self) -> None:
        """Spare a large new tree the scans of young objects, which would find no cycle in it.

        Freezing and thawing moves all objects to the oldest generation in constant time. The
        collector does not count them towards its next full collection, so that is done here.
        """
        survivors = gc.get_count()[0]
        if survivors < MANY or gc.get_freeze_count():
            return
        self._unscanned += survivors
        if self._unscanned > TOO_MANY:
            self._unscanned = 0
            gc.collect()
        else:
            gc.freeze()
            gc.unfreeze()


_GUARD = _Guard()


def deep() -> _Guard:
    """`with deep():` lets Python functions nest a million calls, and pauses the collector.

    Calls through C do not nest that far: inside it, do not recurse through a generator
    expression, `map`, `f(*args)` or an object's `__call__`. List comprehensions are safe.
    """
    return _GUARD
