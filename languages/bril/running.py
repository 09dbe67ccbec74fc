"""What the interpreter and the machine share: memory, printing, arguments and the errors."""

import math
from collections.abc import Sequence
from typing import Any

from stagewise import Meter
from stagewise.languages import wide
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.checks import named
from stagewise.languages.console import Console
from stagewise.languages.outcome import ARGUMENTS, OUT_OF_MEMORY, Trapped, line_of

DEEPEST = 1 << 16  # the most calls that may be nested
MOST_CELLS = 1 << 25  # in all regions together
UNDEF = object()
UNSPECIFIED = "unspecified"  # names the count of what Bril leaves open, such as printing a pointer

# A pointer is a region and an offset into it. A region is what one `alloc` made: a dict from each
# offset that has been set to its value, and from the key SIZE to its number of cells.
Pointer = tuple[dict[Any, Any], int]
SIZE = None


class World:
    """The state of a run other than its variables: the heap, the console and the meter."""

    def __init__(self, console: Console, meter: Meter) -> None:
        self.console, self.meter = console, meter
        self.cells = 0  # in the regions that are not yet freed
        self.lines: dict[int, int | None] = {}  # where each live region was allocated, by its id

    def alloc(self, count: int, line: int | None) -> Pointer:
        if count <= 0:
            raise Trapped(f"alloc of {count} cells")
        if self.cells + count > MOST_CELLS:
            raise Trapped(OUT_OF_MEMORY)
        region = {SIZE: count}
        self.cells, self.lines[id(region)] = self.cells + count, line
        return region, 0

    def free(self, pointer: Pointer) -> None:
        region, offset = pointer
        if not region[SIZE]:
            raise Trapped("this region is already freed")
        if offset:
            raise Trapped(f"free of a pointer to cell {offset} of its region")
        self.cells -= region[SIZE]
        self.lines.pop(id(region))
        region.clear()
        region[SIZE] = 0

    def load(self, pointer: Pointer) -> Any:
        region, offset = _checked(pointer)
        if offset not in region:
            raise Trapped(f"cell {offset} is read before it is set")
        return region[offset]

    def store(self, pointer: Pointer, value: Any) -> None:
        region, offset = _checked(pointer)
        region[offset] = value

    def print(self, *values: Any) -> None:
        self.console.write((" ".join(map(self._text, values)) + "\n").encode())

    def float2bits(self, x: float) -> int:
        if math.isnan(x):
            self._note_unspecified()
        return wide.bits_of(x)

    def end(self) -> None:
        if self.cells:
            raise Trapped("this memory is never freed", next(iter(self.lines.values())))

    def _text(self, value: Any) -> str:
        match value:
            case bool():
                return "true" if value else "false"
            case float():
                return wide.float_text(value)
            case tuple():
                self._note_unspecified()
                return "ptr"
        return str(value)

    def _note_unspecified(self) -> None:
        self.meter.counts[UNSPECIFIED] = self.meter.counts.get(UNSPECIFIED, 0) + 1


def arguments(main: b.Function, words: Sequence[str]) -> list[Any]:
    values = [*map(wide.argument, [each.type for each in main.params], words)]
    if len(words) != len(main.params) or None in values:
        wanted = ", ".join([f"{named(each.name)}: {each.type}" for each in main.params])
        cause = f"@main takes ({wanted}), and was given ({', '.join(map(named, words))})"
        raise Trapped(f"{ARGUMENTS}: {cause}", line_of(main))
    return values


def _checked(pointer: Pointer) -> Pointer:
    region, offset = pointer
    if not region[SIZE]:
        raise Trapped("this region is freed")
    if not 0 <= offset < region[SIZE]:
        raise Trapped(f"cell {offset} is outside a region of {region[SIZE]}")
    return pointer


def unset(name: str, is_shadow: bool = False) -> Trapped:
    return Trapped(f"{'the shadow of ' * is_shadow}{named(name)} is read before it is set")


def undefined(name: str) -> Trapped:
    return Trapped(f"{named(name)} is undef, which may only be copied")


def no_result(function: b.Function) -> Trapped:
    return Trapped(f"@{named(function.name)} ends without its value", line_of(function))


def only_copies(instruction: b.Instruction) -> bool:
    return isinstance(instruction, b.Set) or getattr(instruction, "op", None) == "id"
