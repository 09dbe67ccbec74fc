"""A module in the binary format, and the section of our own that opens it.

That custom section holds a checksum of all that follows, then the source line of each call, which
is used to report a stack overflow. A module that other tools assembled from our text lacks the
section, and still runs.
"""

import re
import struct
import zlib
from collections.abc import Iterator, Mapping
from typing import ClassVar

from stagewise.languages.targets import Artifact

HEADER = b"\0asm\1\0\0\0"

_CODE_SECTION = 10
_NAME = b"\x0bstagewise.1"
# The section's size, in LEB128 padded to five bytes so that what follows has fixed offsets.
_SIZE = slice(len(HEADER) + 1, len(HEADER) + 6)
_CHECKSUM = _SIZE.stop + len(_NAME)
_LINES = _CHECKSUM + 4
_LINE = struct.Struct("<II")  # how far a call is from the end of the file, and its line

_NUMBER = rb"[\x80-\xff]*+[\0-\x7f]"
_BLOCK, _LOOP, _IF, _END, _TABLE = b"\x02\x03\x04\x0b\x0e"
_INSTRUCTION = (  # one instruction and its immediates, except the labels of a `br_table`
    rb"(?s)[\x02-\x04\x0c-\x0e\x10\x20-\x24\x3f-\x42]%b|[\x28-\x3e\xfc](?:%b){2}|\x44.{8}|."
    % (_NUMBER, _NUMBER)
)


class Binary(Artifact):
    """The contents of a `.wasm` file."""

    target: ClassVar[str] = "wasm"
    code: bytes


def sealed(sections: bytes, lines: Mapping[int, int]) -> Binary:
    """A module of these sections, with our own section in front.

    `lines` gives the source line of each call, by its distance from the end of `sections`.
    """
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
    """How many loops hold each instruction of a function."""
    runs, at = _unsigned(body, 0)
    at, depths, instruction = _after_numbers(body, at, 2 * runs), [0], re.compile(_INSTRUCTION)
    while found := instruction.match(body, at):
        yield depths[-1]
        opcode, at = body[at], found.end()
        if opcode == _TABLE:
            at = _after_numbers(body, at, _unsigned(body, found.start() + 1)[0] + 1)
        elif opcode in (_BLOCK, _LOOP, _IF):
            depths.append(depths[-1] + (opcode == _LOOP))
        elif opcode == _END and len(depths) > 1:
            depths.pop()


def _after_numbers(code: bytes, at: int, count: int) -> int:
    for _ in range(min(count, len(code))):
        at = _unsigned(code, at)[1]
    return at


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
