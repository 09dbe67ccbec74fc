"""The memory and the limits of the machines that are simulated in Python."""

import mmap
import struct

from stagewise.languages.outcome import Trapped

MOST_DATA = 384 << 20  # bytes: the most that a program may declare, plus a stack for local arrays
DEEPEST = 1 << 16  # the most calls that may be nested

WORD = struct.Struct("<i")

_PAGES = 1 << 20


def zeros(size: int) -> memoryview:
    """Bytes that cost nothing until they are touched."""
    return memoryview(mmap.mmap(-1, size + 1))[:size]  # a map cannot be empty


def clear(memory: memoryview) -> None:
    """Set memory to 0 a piece at a time, so that no buffer of its full size is needed."""
    data = memory.cast("B") if memory else memory
    for start in range(0, len(data), _PAGES):
        part = data[start : start + _PAGES]
        part[:] = bytes(len(part))


def aligned(size: int) -> int:
    return size + -size % WORD.size


def require(condition: bool, trap: str) -> None:
    if not condition:
        raise Trapped(trap)
