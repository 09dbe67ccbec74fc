"""The literals of `puts` and `printf`, as the pieces of a `Printf`."""

import re
from typing import Literal

from stagewise import Span
from stagewise.languages.sources.c.subset import unsupported

Piece = bytes | Literal["%d", "%c"]

_CONVERSION = re.compile(rb"(%[-+ #0-9.*hljztL]*[!-~]?)")


def line(literal: bytes) -> tuple[Piece, ...]:
    return (_up_to_nul(literal) + b"\n",)


def pieces(literal: bytes, at: Span) -> tuple[Piece, ...]:
    """No text among them is empty, and no two texts are neighbours."""
    found: list[Piece] = []
    text = bytearray()
    for part in _CONVERSION.split(_up_to_nul(literal)):
        if part in (b"%d", b"%c"):
            found += [bytes(text), "%d" if part == b"%d" else "%c"]
            text.clear()
        elif part == b"%%" or not part.startswith(b"%"):
            text += part.replace(b"%%", b"%")
        else:
            advice = "printf has %d, %c and %%"
            raise unsupported(f"the conversion '{part.decode():.20}'", at, advice)
    return tuple(piece for piece in (*found, bytes(text)) if piece)


def _up_to_nul(literal: bytes) -> bytes:
    return literal.partition(b"\0")[0]
