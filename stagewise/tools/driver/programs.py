"""The programs in a folder, and the input that goes with each."""

import codecs
from pathlib import Path

from stagewise.files import StrPath
from stagewise.text import decode
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import suffix_of
from stagewise.tools.errors import Refusal

MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def language_of(compiler: Description, path: StrPath) -> str | None:
    """By the extension. A compiler of one language takes any file but those that it writes."""
    is_sure = len(compiler.languages) == 1 and not compiler.formats_of(path)
    return compiler.suffixes().get(
        suffix_of(path), next(iter(compiler.languages)) if is_sure else None
    )


def programs_in(compiler: Description, folder: Path, *others: str) -> list[Path]:
    """At any depth, but not those that are hidden. A folder with none is refused."""
    suffixes = [*compiler.suffixes(), *others]
    programs = [
        each
        for each in sorted(folder.rglob("*"))
        if suffix_of(each) in suffixes and each.is_file()
        if not any(part.startswith(".") for part in each.relative_to(folder).parts)
    ]
    if not programs:
        raise Refusal(f"{folder} holds no program: {how_programs_are_named(compiler)}")
    return programs


def how_programs_are_named(compiler: Description) -> str:
    if suffixes := compiler.suffixes():
        return f"a program's name ends in one of {', '.join(suffixes)}"
    return f"{compiler.name} has no `suffixes`, so name each file"


def input_beside(program: Path) -> str:
    """What `NAME.in` holds, or nothing. Its bytes are kept, unless a byte-order mark says more."""
    path = program.with_suffix(".in")
    data = path.read_bytes() if path.is_file() and path != program else b""
    if data.startswith(MARKS):
        return decode(data).removeprefix("\ufeff")
    return data.decode("utf-8", "surrogateescape")
