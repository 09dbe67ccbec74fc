"""Files as people save them: any usual encoding, and any line ending."""

import codecs

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def _unmarked(data: bytes) -> str | None:
    """UTF-16 with no mark shows itself by the zero byte in every ASCII character."""
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) <= len(start) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
