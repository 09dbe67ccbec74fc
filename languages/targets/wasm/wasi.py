"""What a module and its host agree on, and the host's side of it."""

import struct
from collections.abc import Mapping, Sequence
from typing import get_args

from stagewise import Meter
from stagewise.languages.console import Console
from stagewise.languages.outcome import ARGUMENTS, OUT_OF_MEMORY, TrapKind, Trapped

WASI = "wasi_snapshot_preview1"
SIGNATURES: Mapping[str, tuple[int, int]] = {  # how many parameters and results
    "fd_read": (4, 1),
    "fd_write": (4, 1),
    "proc_exit": (1, 0),
    "args_sizes_get": (2, 1),
    "args_get": (2, 1),
}

START = "_start"
MEMORY = "memory"
FORMAT = "stagewise.1"  # the memory is also exported under this name, to mark the layout below
# A module built for profiling exports one of these functions. It gives the address of the 64-bit
# counters, which run from there to the end of the module's initial memory.
TOTAL, PROBES = "stagewise.total", "stagewise.probes"

PAGE = 1 << 16  # bytes; the first page belongs to the runtime
PENDING = 0  # the address of the word that counts the bytes in the output buffer
OUTPUT = PAGE // 2  # the address of the output buffer

# The runtime identifies a kind of trap by its position here.
TRAPS: tuple[str, ...] = (*get_args(TrapKind), OUT_OF_MEMORY, ARGUMENTS)

_STDERR = 2


class ProbeMeter(Meter):
    """A meter in which a run also leaves the counters of a module that exports `PROBES`."""

    probes: Sequence[int] = ()


class Exit(Exception):
    """The module called `proc_exit`."""

    def __init__(self, code: int) -> None:
        self.code = code


class Host:
    """The calls of WASI that the runtime makes. It always passes one buffer, in the first page."""

    def __init__(self, console: Console, memory: memoryview) -> None:
        self._console, self._memory = console, memory
        self._shown = 0  # how much of the output buffer `drain` has already passed on
        self._complaint = b""

    def fd_read(self, fd: int, vectors: int, count: int, result: int) -> int:
        start, size = struct.unpack_from("<II", self._memory, vectors)
        data = self._console.read(size)
        self._memory[start : start + len(data)] = data
        struct.pack_into("<I", self._memory, result, len(data))
        return 0

    def fd_write(self, fd: int, vectors: int, count: int, result: int) -> int:
        start, size = struct.unpack_from("<II", self._memory, vectors)
        data = bytes(self._memory[start : start + size])
        if fd == _STDERR:
            self._complaint += data
        else:
            data, self._shown = data[self._shown :], 0
            self._console.write(data)
        struct.pack_into("<I", self._memory, result, size)
        return 0

    def args_sizes_get(self, count: int, size: int) -> int:
        words = self._words()
        struct.pack_into("<I", self._memory, count, len(words))
        struct.pack_into("<I", self._memory, size, sum(map(len, words)))
        return 0

    def args_get(self, addresses: int, at: int) -> int:
        for position, word in enumerate(self._words()):
            struct.pack_into("<I", self._memory, addresses + 4 * position, at)
            self._memory[at : (at := at + len(word))] = word
        return 0

    def _words(self) -> list[bytes]:
        words = ("main", *self._console.args)
        return [each.encode("utf-8", "backslashreplace") + b"\0" for each in words]

    def proc_exit(self, code: int) -> int:
        """Raise `Exit`, or `Trapped` if the module wrote "trap: KIND at line N" to stderr."""
        if not self._complaint:
            raise Exit(code)
        message = self._complaint.decode(errors="replace").removeprefix("trap: ").strip()
        kind, _, line = message.partition(" at line ")
        raise Trapped(kind, int(line) if line.isdecimal() else None)

    def drain(self) -> None:
        """Pass on the output that the module has buffered, without its help."""
        (pending,) = struct.unpack_from("<I", self._memory, PENDING)
        if pending > self._shown:
            data, self._shown = self._memory[OUTPUT + self._shown : OUTPUT + pending], pending
            self._console.write(bytes(data))
