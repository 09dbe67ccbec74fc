"""A module in the binary format, and the section of our own that opens it.

That section holds a checksum of all that follows, then the source line of each call, which only
a stack overflow needs. A module that other tools assembled from our text lacks it, and still runs.
"""

import re
import struct
import zlib
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import ClassVar

from stagewise.languages.targets import Artifact

HEADER = b"\0asm\1\0\0\0"

_CODE_SECTION = 10
_NAME = b"\x0bstagewise.1"
_SIZE = slice(len(HEADER) + 1, len(HEADER) + 6)  # LEB128, padded so that the rest has fixed places
_CHECKSUM = _SIZE.stop + len(_NAME)
_LINES = _CHECKSUM + 4
_LINE = struct.Struct("<II")  # how far a call is from the end of the file, and its line

_NUMBER = re.compile(rb"[\x80-\xff]{0,4}[\0-\x7f]")
_BLOCK, _LOOP, _IF, _END, _TABLE = 0x02, 0x03, 0x04, 0x0B, 0x0E
_IMMEDIATES = {
    **dict.fromkeys([_BLOCK, _LOOP, _IF, 0x0C, 0x0D, 0x10, *range(0x20, 0x25), 0x41], 1),
    **dict.fromkeys(range(0x28, 0x3F), 2),  # loads and stores
}


class Binary(Artifact):
    """The contents of a `.wasm` file."""

    target: ClassVar[str] = "wasm"
    code: bytes


def sealed(sections: bytes, lines: Mapping[int, int]) -> Binary:
    """`lines` is keyed by the distance of each call from the end of `sections`."""
    table = b"".join([_LINE.pack(*pair) for pair in lines.items()])
    size = len(_NAME) + 4 + len(table)
    padded = bytes([size >> 7 * n & 0x7F | 0x80 * (n < 4) for n in range(5)])
    checksum = zlib.crc32(table + sections).to_bytes(4, "little")
    return Binary(HEADER + b"\0" + padded + _NAME + checksum + table + sections)


def is_intact(binary: Binary) -> bool:
    checksum = int.from_bytes(binary.code[_CHECKSUM:_LINES], "little")
    return not _is_sealed(binary) or zlib.crc32(memoryview(binary.code)[_LINES:]) == checksum


def call_lines(binary: Binary) -> dict[int, int]:
    """The source line of each call, by its offset in the file."""
    if not _is_sealed(binary):
        return {}
    size = _unsigned(binary.code, _SIZE.start)[0]
    table = binary.code[_LINES : _SIZE.stop + size]
    return {len(binary.code) - distance: line for distance, line in _LINE.iter_unpack(table)}


def code_section(module: bytes) -> bytes:
    at = len(HEADER)
    while at < len(module):
        size, start = _unsigned(module, at + 1)
        if module[at] == _CODE_SECTION:
            return module[start : start + size]
        at = start + size
    return b""


def function_bodies(module: bytes) -> Iterator[bytes]:
    section = code_section(module)
    _, at = _unsigned(section, 0)
    while at < len(section):
        length, at = _unsigned(section, at)
        yield section[at : at + length]
        at += length


def loop_depths(body: bytes) -> Iterator[int]:
    """How many loops hold each instruction of a function. All that we encode reads as LEB128."""
    numbers = (n[0] if len(n) == 1 else _unsigned(n, 0)[0] for n in _NUMBER.findall(body))

    def skip(count: int) -> None:
        next(islice(numbers, count, count), None)

    skip(2 * next(numbers, 0))  # the locals
    depths = [0]
    for opcode in numbers:
        yield depths[-1]
        skip(next(numbers, 0) + 1 if opcode == _TABLE else _IMMEDIATES.get(opcode, 0))
        if opcode in (_BLOCK, _LOOP, _IF):
            depths.append(depths[-1] + (opcode == _LOOP))
        elif opcode == _END and len(depths) > 1:
            depths.pop()


def _unsigned(code: bytes, at: int) -> tuple[int, int]:
    """A number in LEB128, and the offset after it."""
    value = 0
    for n, byte in enumerate(code[at : at + 5]):
        value |= (byte & 0x7F) << 7 * n
        if byte < 0x80:
            return value, at + n + 1
    return value, len(code)


def _is_sealed(binary: Binary) -> bool:
    return binary.code[_SIZE.stop : _CHECKSUM] == _NAME
