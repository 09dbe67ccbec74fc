"""The `.488i` file. `docs/targets/csc488.md` lays it out."""

import struct

from stagewise.languages.targets.csc488.instructions import Image
from stagewise.languages.targets.csc488.verifier import is_loadable
from stagewise.languages.targets.envelope import Envelope, damaged

ENVELOPE = Envelope("a CSC488 image", b"\x00488", version=1)

_HEAD = struct.Struct("<HH")  # the number of words, and whether the program gives a status


def save(image: Image) -> bytes:
    count = len(image.words)
    body = _body(count).pack(*image.words, *image.lines)
    return ENVELOPE.seal(_HEAD.pack(count, image.gives_status) + body)


def load(data: bytes) -> Image:
    """An image that fits in memory, or `SourceError`."""
    data = ENVELOPE.open(data)
    if len(data) < _HEAD.size:
        raise damaged("it ends too soon")
    count, flags = _HEAD.unpack_from(data)
    if len(data) != _HEAD.size + _body(count).size:
        raise damaged(f"its length is not that of {count} words")
    numbers = _body(count).unpack_from(data, _HEAD.size)
    image = Image(numbers[:count], numbers[count:], flags == 1)
    if flags > 1 or not is_loadable(image):
        raise damaged("it has an unknown flag, a negative line, or more words than memory holds")
    return image


def _body(count: int) -> struct.Struct:
    return struct.Struct(f"<{count}h{count}i")
