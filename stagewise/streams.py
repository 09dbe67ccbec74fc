"""Standard streams that wait, even if another process has made them non-blocking.

Python's own then drop output or raise, and take a pause in the input for its end.
"""

import io
import os
import select
import sys
from typing import Any


class _Waiting(io.FileIO):
    # `FileIO` has shortcuts for these two, which would not call `readinto`.
    read, readall = io.RawIOBase.read, io.RawIOBase.readall  # type: ignore[assignment]

    def readinto(self, buffer: Any, /) -> int:
        while (count := super().readinto(buffer)) is None:
            select.select([self], [], [])
        return count

    def write(self, data: Any, /) -> int:
        """Write all of it, since text that is not buffered never looks at the count."""
        whole = rest = memoryview(data).cast("B")
        while rest:
            if (count := super().write(rest)) is None:
                select.select([], [self], [])
            rest = rest[count:]
        return len(whole)


def make_standard_streams_wait() -> None:
    """A stream that a caller has put in the place of the process's own is left alone."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        old = getattr(sys, name)
        if old is None:  # the shell closed it
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif old is getattr(sys, f"__{name}__") and sys.platform != "win32":
            old.flush()
            raw = _Waiting(old.fileno(), mode, closefd=False)
            raw.name = old.name
            buffer: Any = io.BufferedReader(raw) if mode == "r" else raw
            new = io.TextIOWrapper(buffer, old.encoding, old.errors, "\n")
            new.reconfigure(line_buffering=old.line_buffering, write_through=old.write_through)
            setattr(sys, name, new)
