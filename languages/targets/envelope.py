"""The header of a compiled file: what it is, its version, and whether it is whole."""

import struct
import zlib
from typing import NamedTuple

from stagewise import SourceError

_HEADER = struct.Struct("<4sII")


class Envelope(NamedTuple):
    """Four bytes of magic, the version, the CRC-32 of the body, and the body."""

    description: str
    magic: bytes
    version: int

    def seal(self, body: bytes) -> bytes:
        return _HEADER.pack(self.magic, self.version, zlib.crc32(body)) + body

    def open(self, data: bytes) -> bytes:
        if not data.startswith(self.magic):
            raise SourceError(f"this is not {self.description}")
        if len(data) < _HEADER.size:
            raise damaged("it ends inside its header")
        _, version, checksum = _HEADER.unpack_from(data)
        body = memoryview(data)[_HEADER.size :]
        if version != self.version:
            raise SourceError(
                f"this is {self.description} of version {version}, "
                f"but only version {self.version} can be read"
            )
        if checksum != zlib.crc32(body):
            raise damaged("its checksum is wrong")
        return bytes(body)


def damaged(reason: str) -> SourceError:
    return SourceError(f"the file is damaged: {reason}")
