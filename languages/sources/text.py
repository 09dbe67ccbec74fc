"""Files as people save them: any usual encoding, and any line ending."""

import codecs
import unicodedata

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# What word processors and PDFs put in the place of a plain character.
_LOOKALIKES = {
    '"': "\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb",
    "'": "\u2018\u2019\u201a\u201b\u2032\u00b4",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "*": "\u00d7\u2217",
    "/": "\u00f7\u2044\u2215",
    "<=": "\u2264",
    ">=": "\u2265",
}


def decode(data: bytes) -> str:
    """The normalised text of a file. Every sequence of bytes has one."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    if encoding:
        return normalise(data.decode(encoding, "replace"))
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        try:
            return normalise(data.decode(encoding))
        except UnicodeDecodeError:
            continue
    return normalise(data.decode("latin-1"))


def normalise(text: str) -> str:
    """The text with no byte-order mark, and with LF at the end of each line."""
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def unexpected(character: str) -> str:
    """The message for a character that starts no word. It names any that is not plain ASCII."""
    if character.isascii() and character.isprintable():
        return f"unexpected character {character!r}"
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
    plain = unicodedata.normalize("NFKC", character)
    plain = next((key for key, alike in _LOOKALIKES.items() if character in alike), plain)
    if plain == " ":
        return f"unexpected character {name}; write a plain space instead"
    if plain.isascii() and plain.isprintable():
        return f"unexpected character {name}; write {plain} instead"
    return f"unexpected character {name}"


def _unmarked(data: bytes) -> str | None:
    """UTF-16 with no mark shows itself by the zero byte in every ASCII character."""
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) <= len(start) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
