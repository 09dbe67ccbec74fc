"""The input that goes with a program's file."""

import codecs
from pathlib import Path

from stagewise.languages.sources.text import decode

MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def input_beside(program: Path) -> str:
    """What `NAME.in` holds, or nothing. Its bytes are kept, unless a byte-order mark says more."""
    path = program.with_suffix(".in")
    data = path.read_bytes() if path.is_file() else b""
    if data.startswith(MARKS):
        return decode(data).removeprefix("\ufeff")
    return data.decode("utf-8", "surrogateescape")
