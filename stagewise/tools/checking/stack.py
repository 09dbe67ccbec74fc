"""Room on the C stack for a runaway recursion, in threads whose own stack cannot grow."""

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from stagewise.framework.nodes.depth import UNGUARDED_STACK

T = TypeVar("T")

STACK = 4 << 30  # bytes of address space; only the pages that are used take memory
_SIZING = threading.Lock()  # the size of a new thread's stack is a setting of the process


def with_room(task: Callable[[], T]) -> T:
    """Run `task` in a thread with a large stack, if this thread's could overflow.

    The main thread runs `task` itself, since only it gets the signals that time limits need. There,
    `deep` makes the room.
    """
    if not UNGUARDED_STACK or threading.current_thread() is threading.main_thread():
        return task()
    with ThreadPoolExecutor(1) as pool:
        with _SIZING, suppress(ValueError, OverflowError, RuntimeError):  # the system may refuse
            usual = threading.stack_size(STACK)
            try:
                pool.submit(int)
            finally:
                threading.stack_size(usual)
        return pool.submit(contextvars.copy_context().run, task).result()
