"""What each service means, for the interpreters of code that has no runtime yet."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from stagewise.languages import wide
from stagewise.languages.console import Console
from stagewise.languages.outcome import ADDRESS, ARGUMENTS, OUT_OF_MEMORY, Trapped
from stagewise.languages.typed.operations import HELD_AS

MOST_CELLS = 1 << 27  # in one region
END_OF_MEMORY = (1 << 31) - (1 << 21)


class Heap:
    """The addresses from `start` up to `end` are in use, or were."""

    def __init__(self, start: int) -> None:
        self.end = start
        self._sizes: dict[int, int] = {}
        self._freed = defaultdict[int, list[int]](list)  # by size

    def allocate(self, count: int, width: int) -> int:
        if not 0 < count <= MOST_CELLS:
            raise Trapped(OUT_OF_MEMORY)
        size = 1 << (count * width - 1 | 7).bit_length()
        if not self._freed[size]:
            if self.end + size > END_OF_MEMORY:
                raise Trapped(OUT_OF_MEMORY)
            self._freed[size].append(self.end)
            self.end += size
        self._sizes[address := self._freed[size].pop()] = size
        return address

    def free(self, address: int) -> None:
        if address not in self._sizes:
            raise Trapped(ADDRESS)
        self._freed[self._sizes.pop(address)].append(address)


def services(console: Console, heap: Heap) -> dict[str, Callable[..., Any]]:
    def take_arguments(count: int) -> None:
        if len(console.args) != count:
            raise Trapped(ARGUMENTS)

    def argument(kind: str, position: int) -> int | float:
        words = console.args[position : position + 1]
        if (value := wide.argument(kind, "".join(words))) is None:
            raise Trapped(ARGUMENTS)
        return ord(value) if isinstance(value, str) else +value

    def write(text: str) -> None:
        console.write(text.encode())

    return {
        "allocate": heap.allocate,
        "free": heap.free,
        "print_int": lambda n: write(str(n)),
        "print_bool": lambda truth: write("true" if truth else "false"),
        "print_float": lambda x: write(wide.float_text(x)),
        "print_char": lambda code: write(chr(code) if wide.is_character(code) else "\ufffd"),
        "take_arguments": take_arguments,
        **{f"{kind}_argument": partial(argument, kind) for kind in HELD_AS},
    }
