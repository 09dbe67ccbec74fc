"""Where a place is, and how it is read and written."""

import struct
from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple

from stagewise import Node
from stagewise.languages.interpreter.environment import Binding, Environment, Value
from stagewise.languages.operators import LARGEST
from stagewise.languages.outcome import ADDRESS, SUBSCRIPT, Trapped, Unchecked, line_of
from stagewise.languages.syntax import OPEN_BOUNDS, Element

_WORD, _BYTE = struct.Struct("<i"), struct.Struct("B")


class Access(NamedTuple):
    """The use of a place, in two steps, so that `a[i] = e` evaluates `e` before it checks `i`.

    `locate` evaluates the subscripts or the address. `load` and `store` take its result, and trap
    if that is out of range.
    """

    locate: Callable[[], Any]
    load: Callable[[Any], int]
    store: Callable[[Any, int], None]


def bytes_of(binding: Binding, env: Environment, size: int) -> Callable[[], memoryview]:
    """The memory of a global, or of a local array in the call that is in scope."""
    _, routine, where = binding
    if routine is None:
        memory = env.machine.memory[where : where + size]
        return lambda: memory
    return lambda: routine.frame[where]


def scalar(binding: Binding, env: Environment) -> Access:
    variable, routine, where = binding
    is_byte = variable.cell == "byte"
    if routine is None:
        memory = env.machine.memory
        return _cell(lambda: where, lambda at: at, lambda: memory, is_byte)

    def store(_: None, value: int) -> None:
        routine.frame[where] = value & 255 if is_byte else value

    return Access(lambda: None, lambda _: routine.frame[where], store)


def element(
    place: Node,
    subscripts: Sequence[Value],
    bounds: Sequence[tuple[int, int]],
    memory: Callable[[], memoryview],
    byte: bool,
) -> Access:
    line, width = line_of(place), 1 if byte else 4
    kind = Unchecked(SUBSCRIPT) if isinstance(place, Element) else SUBSCRIPT

    def offset(values: list[int]) -> int:
        position = 0
        for value, (low, high) in zip(values, bounds, strict=True):
            if not low <= value <= high:
                raise Trapped(kind, line)
            position = position * (high - low + 1) + value - low
        return position * width

    def within_argument(values: list[int]) -> int:
        if (at := offset(values)) >= len(memory()):
            raise Trapped(kind, line)
        return at

    if is_open := bounds[0] == OPEN_BOUNDS:
        bounds = [(0, LARGEST), *bounds[1:]]
    checked = within_argument if is_open else offset
    return _cell(lambda: [subscript() for subscript in subscripts], checked, memory, byte)


def row(
    at: Node,
    subscripts: Sequence[Value],
    bounds: Sequence[tuple[int, int]],
    memory: Callable[[], memoryview],
) -> Callable[[], memoryview]:
    """The memory from the row that some leading subscripts choose, to the end of its array."""
    sizes = [high - low + 1 for low, high in bounds]

    def chosen() -> memoryview:
        cells = memory()
        for n, subscript in enumerate(subscripts):
            size = 4 * prod(sizes[n + 1 :])
            if not 0 <= (k := subscript() - bounds[n][0]) < (sizes[n] or len(cells) // size):
                raise Trapped(SUBSCRIPT, line_of(at))
            cells = cells[k * size :]
        return cells

    return chosen


def word(place: Node, address: Value, memory: Callable[[], memoryview], size: int) -> Access:
    def offset(at: int) -> int:
        if not 0 <= at <= size - 4:
            raise Trapped(ADDRESS, line_of(place))
        return at

    return _cell(address, offset, memory, byte=False)


def _cell(
    locate: Callable[[], Any],
    offset: Callable[[Any], int],
    memory: Callable[[], memoryview],
    byte: bool,
) -> Access:
    layout, mask = (_BYTE, 255) if byte else (_WORD, -1)
    unpack, pack = layout.unpack_from, layout.pack_into
    return Access(
        locate,
        lambda at: unpack(memory(), offset(at))[0],
        lambda at, value: pack(memory(), offset(at), value & mask),
    )
