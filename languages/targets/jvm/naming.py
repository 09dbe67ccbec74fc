"""Names as a class file holds them, and the naming of a class after its file."""

import re
import struct

from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.jvm.instructions import ClassFile

UNNAMED = "Main"
_HEADER = 10  # bytes before the pool, whose first entry is the only mention of the class's name


def member_name(name: str) -> str:
    """The JVM's name for a variable or a procedure: `count.1` becomes `_count$1`.

    Different names stay different, and none clashes with the runtime's or with a word of Jasmin.
    """
    stem, number = re.findall(r"(?s)\A(.*?)(\.[0-9]+)?\Z", name)[0]
    stem = re.sub(r"[^A-Za-z0-9_]", lambda odd: f"${ord(odd[0]):x}$", stem)
    return f"_{stem}{number.replace('.', '$')}"


def utf8_entry(text: str) -> bytes:
    """A text as an entry of the constant pool, in the JVM's modified UTF-8.

    That writes NUL as two bytes, and encodes each half of a surrogate pair on its own.
    """
    if not text.isascii():
        units = text.encode("utf-16-be", "surrogatepass")
        text = "".join([chr(unit) for (unit,) in struct.iter_unpack(">H", units)])
    data = text.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")
    if len(data) > 0xFFFF:
        raise TargetError(f"the name {text[:20]}... is longer than the JVM's 65,535 bytes")
    return struct.pack(">BH", 1, len(data)) + data


def class_name(name: str) -> str:
    """`name`, if `java` can run a class of that name."""
    if not name or re.search(r"[.;\[/\\]|^[-@]", name) or not name.isprintable():
        raise TargetError(
            f"a class is named after its file, and {name!r} cannot name one: "
            "choose a name without . ; [ / or \\ that does not start with - or @"
        )
    return name


def save(artifact: ClassFile, name: str) -> bytes:
    rest = artifact.data[_HEADER + len(utf8_entry(UNNAMED)) :]
    return artifact.data[:_HEADER] + utf8_entry(class_name(name)) + rest
