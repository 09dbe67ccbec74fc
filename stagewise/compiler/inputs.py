"""The programs in a folder, and the input that goes with each."""

import codecs
from pathlib import Path

from stagewise.compiler.choices import language_of
from stagewise.languages.sources.text import decode

MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def programs_in(folder: Path) -> list[Path]:
    """At any depth, but not those that are hidden."""
    return [
        each
        for each in sorted(folder.rglob("*"))
        if language_of(each) and each.is_file()
        if not any(part.startswith(".") for part in each.relative_to(folder).parts)
    ]


def input_beside(program: Path) -> str:
    """What `NAME.in` holds, or nothing. Its bytes are kept, unless a byte-order mark says more."""
    path = program.with_suffix(".in")
    data = path.read_bytes() if path.is_file() else b""
    if data.startswith(MARKS):
        return decode(data).removeprefix("\ufeff")
    return data.decode("utf-8", "surrogateescape")
