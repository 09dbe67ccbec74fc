"""How a listing writes a user's names and strings, so that they stay on one line, as text."""

import re

PLAIN_NAME = r"[A-Za-z_][A-Za-z0-9_.]*"
QUOTED = r'"(?:[^"\\]++|\\[n"\\]|\\x[0-9a-fA-F]{2})*+"'

_ESCAPES = {b"\n": rb"\n", b'"': rb"\"", b"\\": rb"\\"}
_UNESCAPES = {escape: byte for byte, escape in _ESCAPES.items()}


def quote(text: bytes) -> str:
    """In double quotes, and in printable ASCII."""

    def escape(byte: re.Match[bytes]) -> bytes:
        return _ESCAPES.get(byte[0]) or rb"\x%02x" % ord(byte[0])

    return '"' + re.sub(rb'[^ -~]|["\\]', escape, text).decode() + '"'


def unquote(quoted: str) -> bytes:
    """The inverse of `quote`, for any text that matches `QUOTED`."""

    def unescape(escape: re.Match[bytes]) -> bytes:
        return _UNESCAPES.get(escape[0]) or bytes([int(escape[0][2:], 16)])

    return re.sub(rb"\\x..|\\.", unescape, name_to_bytes(quoted[1:-1]))


def spell_name(name: str) -> str:
    return name if re.fullmatch(PLAIN_NAME, name) else quote(name_to_bytes(name))


def name_to_bytes(name: str) -> bytes:
    return name.encode("utf-8", "surrogatepass")


def name_from_bytes(data: bytes) -> str:
    try:
        return data.decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        return data.decode("latin-1")
