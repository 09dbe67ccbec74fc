"""The values of C's `printf` and `scanf`."""

from collections.abc import Callable

from stagewise import SchemaError
from stagewise.languages import syntax as s
from stagewise.languages.console import END
from stagewise.languages.interpreter.environment import Environment, Value
from stagewise.languages.interpreter.expressions import access, value

_PLAIN = {"%d": s.Conversion("d"), "%c": s.Conversion("c")}

# The flags that each conversion heeds, and the bits of the value that it writes.
_LETTERS = {"d": ("-0+ ", -1), "u": ("-0", 0xFFFFFFFF), "x": ("-0#", 0xFFFFFFFF), "c": ("-", 0xFF)}


@value.case
def _printf(e: s.Printf | s.Formatted, env: Environment) -> Value:
    args = [value(arg, env) for arg in e.args]
    pieces = [each if isinstance(each, bytes) else _converter(each) for each in e.pieces]

    def printf() -> int:
        values, text = iter([arg() for arg in args]), b""
        for piece in pieces:
            text += piece if isinstance(piece, bytes) else piece(next(values))
        env.machine.console.write(text)
        return len(text)

    return printf


def _converter(piece: str | s.Conversion) -> Callable[[int], bytes]:
    """A function that formats a number as one conversion of C's `printf` does.

    Python's `%` does the work, with two repairs: flags that C ignores are left out, and `%#x`
    writes zero as `0`, not `0x0`.
    """
    conversion = _PLAIN[piece] if isinstance(piece, str) else piece
    letter = conversion.letter
    heeded, mask = _LETTERS[letter]
    flags = "".join([flag for flag in heeded if flag in conversion.flags])
    usual = f"%{flags}{conversion.width if conversion.width > 0 else ''}{letter}".encode()
    for_zero = usual.replace(b"#", b"")
    return lambda n: (usual if n else for_zero) % (n & mask)


@value.case
def _scanf(e: s.Scanf, env: Environment) -> Value:
    console, places = env.machine.console, [access(place, env) for place in e.places]
    if len(places) != sum(piece != " " for piece in e.pieces):
        raise SchemaError("a Scanf has one place for each conversion")

    def scanf() -> int:
        located, count = [place.locate() for place in places], 0
        for piece in e.pieces:
            if piece != "%c":
                console.skip_space()
            if piece == " ":
                continue
            if console.peek() == END:
                return count or END
            if (n := console.read_byte() if piece == "%c" else console.scan_number()) is None:
                break
            places[count].store(located[count], n)
            count += 1
        return count

    return scanf
